//! The words and braces of a Nuke script, which is Tcl. A list is taken apart only when it is asked for.

/// A word without its quotes, or a list without its braces.
#[derive(Clone, Copy)]
pub struct Item<'a> {
    pub text: &'a str,
    pub is_list: bool,
}

/// What is wrong, and where.
pub struct ScriptFault<'a> {
    at: &'a str,
    cause: String,
}

pub type Result<'a, T> = std::result::Result<T, ScriptFault<'a>>;

impl ScriptFault<'_> {
    /// `script` is the text that its item came from.
    pub fn within(self, script: &str) -> String {
        let offset = self.at.as_ptr().addr().saturating_sub(script.as_ptr().addr());
        format!("line {}: {}", script.bytes().take(offset).filter(|byte| *byte == b'\n').count() + 1, self.cause)
    }
}

/// The place of the first byte that `ends` and has no backslash before it.
fn end(text: &str, mut ends: impl FnMut(u8) -> bool) -> Option<usize> {
    let mut is_escaped = false;
    text.bytes().position(|byte| {
        let counts = !std::mem::replace(&mut is_escaped, false);
        is_escaped = counts && byte == b'\\';
        counts && ends(byte)
    })
}

/// Takes the first item off a text, and tells whether its braces match.
fn split_off<'a>(rest: &mut &'a str) -> Option<(Item<'a>, bool)> {
    let text = rest.trim_start();
    let (first, mut depth) = (text.bytes().next()?, 1_usize);
    let inner = if b"{\"}".contains(&first) { &text[1..] } else { text };
    let length = match first {
        b'{' => end(inner, |byte| {
            depth = depth + usize::from(byte == b'{') - usize::from(byte == b'}');
            depth == 0
        }),
        b'"' => end(inner, |byte| byte == b'"'),
        b'}' => None,
        _ => Some(end(inner, |byte| byte.is_ascii_whitespace() || b"{}".contains(&byte)).unwrap_or(inner.len())),
    };
    *rest = length.map_or("", |length| &inner[length + text.len() - inner.len()..]);
    Some((Item { text: &inner[..length.unwrap_or(inner.len())], is_list: first == b'{' }, length.is_some()))
}

impl<'a> Item<'a> {
    pub fn items(self) -> impl Iterator<Item = Self> + Clone {
        let mut rest = self.text;
        std::iter::from_fn(move || split_off(&mut rest).map(|(item, _)| item))
    }

    pub fn is(self, word: &str) -> bool {
        !self.is_list && self.text == word
    }

    /// The word that a list starts with, or nothing.
    pub fn tag(self) -> &'a str {
        let is_tagged = self.is_list && !self.text.trim_start().starts_with('{');
        self.items().take(is_tagged.into()).next().map_or("", |first| first.text)
    }

    /// Its first list that starts with one of these words.
    pub fn child(self, tags: &[&str]) -> Option<Self> {
        self.items().find(|item| tags.contains(&item.tag()))
    }

    pub fn fault(self, cause: impl ToString) -> ScriptFault<'a> {
        ScriptFault { at: self.text, cause: cause.to_string() }
    }

    pub fn is_not(self, wanted: &str) -> ScriptFault<'a> {
        let start: Vec<&str> = self.text.split_whitespace().take(6).collect();
        self.fault(format!("\"{:.40}\" is not {wanted}", start.join(" ")))
    }

    /// In decimals, or as x and the bits of a 32-bit float.
    pub fn number(self) -> Result<'a, f64> {
        let value = match self.text.strip_prefix('x').filter(|bits| bits.len() == 8) {
            Some(bits) => u32::from_str_radix(bits, 16).ok().map(|bits| f32::from_bits(bits).into()),
            None => self.text.parse().ok(),
        };
        value.filter(|value: &f64| value.is_finite() && !self.is_list).ok_or_else(|| self.is_not("a number"))
    }
}

pub struct NukeNode<'a> {
    pub class: &'a str,
    body: Item<'a>,
}

impl<'a> NukeNode<'a> {
    pub fn knob(&self, name: &str) -> Option<Item<'a>> {
        let mut items = self.body.items();
        // Names and values alternate, and no name is a list.
        std::iter::from_fn(|| items.find(|item| !item.is_list).zip(items.next()))
            .find_map(|(own, value)| own.is(name).then_some(value))
    }

    pub fn name(&self) -> &'a str {
        self.knob("name").map_or(self.class, |name| name.text)
    }
}

/// Every node, those in groups too.
pub fn nodes(script: &str) -> Result<'_, Vec<NukeNode<'_>>> {
    let (mut rest, mut nodes, mut class) = (script, Vec::new(), "");
    loop {
        while rest.trim_start().starts_with('#') {
            rest = rest.trim_start().split_once('\n').map_or("", |(_, rest)| rest);
        }
        let Some((item, is_whole)) = split_off(&mut rest) else { return Ok(nodes) };
        let is_node = item.is_list && (class.starts_with(char::is_uppercase) || class.contains('.'));
        match () {
            () if is_whole => nodes.extend(is_node.then_some(NukeNode { class, body: item })),
            () if is_node => return Err(item.fault(format!("the {class:.40} node that starts here is cut off"))),
            () if nodes.is_empty() && !script.contains('{') => return Ok(nodes),
            () => return Err(item.fault("its braces or quotes do not match")),
        }
        class = if item.is_list { "" } else { item.text };
    }
}
