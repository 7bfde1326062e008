//! What a host does that it does not declare. Everything else is decided by its properties.

#[derive(Clone, Copy, Debug, Default)]
pub struct Quirks {
    /// Resolve: one version offered the second message suite with broken pointers.
    pub broken_persistent_messages: bool,
    /// Resolve: a thumbnail may arrive as a small image at a claimed scale of 1, with the project's size unchanged.
    pub unscaled_thumbnails: bool,
    /// Resolve: float pixels are in the timeline's colour space, which is a video or log one unless stated.
    pub display_floats: bool,
    /// Resolve: an image fetched outside a render can be garbage.
    pub images_only_in_render: bool,
    /// Resolve: a clip claims to be connected even if it is not.
    pub always_connected: bool,
    /// Resolve: an overlay is told that a screen pixel is one of the picture's, at any zoom.
    pub unscaled_overlay: bool,
    /// Natron: any action ends an edit group, and groups that follow each other merge. Values that are set during a
    /// render are held back until it ends. It lets a plug-in keep its own undo steps instead.
    pub own_undo_steps: bool,
    /// Resolve: after a failed render it shows the plain footage, and says nothing.
    pub hides_failures: bool,
    /// Natron: frames that it takes to be alike share one image. If its render fails, the others get stale memory.
    pub shares_failed_images: bool,
    /// Nuke: it evaluates a string as TCL before the plug-in reads it.
    pub evaluates_strings: bool,
    /// Flame and MLT: pixels are not premultiplied. MLT's float pixels are also its 8-bit ones, only scaled.
    pub straight_alpha: bool,
    /// Natron 2.5: it cancels progress by itself while a project loads, and then caches the unfinished frame.
    pub stray_cancels: bool,
    /// VEGAS: it advertises OpenGL renders, which nobody is known to have made work.
    pub unreliable_textures: bool,
}

impl Quirks {
    pub fn of(host_name: &str) -> Self {
        let name = host_name.to_lowercase();
        let (resolve, natron, mlt) = (name.contains("davinciresolve"), name.contains("natron"), name == "mlt");
        // It is com.sonycreativesoftware.vegas or com.vegascreativesoftware.vegas, by its owner at the time.
        let vegas = name.contains("creativesoftware.vegas");
        Self {
            broken_persistent_messages: resolve,
            unscaled_thumbnails: resolve,
            display_floats: resolve || mlt,
            images_only_in_render: resolve,
            always_connected: resolve,
            unscaled_overlay: resolve,
            own_undo_steps: natron,
            hides_failures: resolve,
            shares_failed_images: natron,
            evaluates_strings: name.contains("thefoundry.nuke"),
            straight_alpha: mlt || name.contains("flame"),
            stray_cancels: natron,
            unreliable_textures: vegas,
        }
    }

    /// Resolve's Fusion page has Fusion's habits, behind the suites that Resolve gave at loading.
    pub fn on_page(self, page: Option<&str>) -> Self {
        let of_fusion = Self { broken_persistent_messages: self.broken_persistent_messages, ..Self::default() };
        if page == Some("Fusion") { of_fusion } else { self }
    }
}
