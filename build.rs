//! Compiles every entry point under `shaders/` and writes the table that `gpu::shaders` includes.

use std::error::Error;
use std::fmt::Write as _;
use std::path::{Path, PathBuf};
use std::{env, fs};

use naga::back::{glsl, spv};
use naga::valid::{Capabilities, ModuleInfo, ValidationFlags, Validator};
use naga::{AddressSpace, ImageClass, Module, ShaderStage, TypeInner};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const ROOT: &str = "shaders";
/// A line `// use common/name` pastes that file in, once.
const INCLUDE: &str = "// use ";

fn main() -> Result<()> {
    println!("cargo::rerun-if-changed={ROOT}");
    match env::var("CARGO_CFG_TARGET_OS")?.as_str() {
        // The standard library leaves destructors on the host's threads. If the host closed the library, each of those
        // threads would crash as it ends.
        "linux" => println!("cargo::rustc-cdylib-link-arg=-Wl,-z,nodelete"),
        // Otherwise a C program would look for the library in the folder where it was built.
        "macos" => println!("cargo::rustc-cdylib-link-arg=-Wl,-install_name,@rpath/libhalfway.dylib"),
        _ => {}
    }
    let (mut table, mut all) = (String::new(), String::new());
    for name in shader_names()? {
        let source = expand(&name, &mut Vec::new())?;
        if source.contains("fn main(") {
            table += &table_entry(&name, &source)?;
            write!(all, "&{}, ", constant_for(&name))?;
        }
    }
    writeln!(table, "#[cfg(test)] pub static ALL: &[&Shader] = &[{all}];")?;
    Ok(fs::write(out_dir()?.join("shaders.rs"), table)?)
}

fn out_dir() -> Result<PathBuf> {
    Ok(env::var_os("OUT_DIR").ok_or("cargo sets OUT_DIR")?.into())
}

fn shader_names() -> Result<Vec<String>> {
    let mut names = Vec::new();
    for folder in fs::read_dir(ROOT)? {
        let folder = folder?;
        for file in fs::read_dir(folder.path()).into_iter().flatten() {
            if let Some(stem) = file?.file_name().to_string_lossy().strip_suffix(".wgsl") {
                names.push(format!("{}/{stem}", folder.file_name().to_string_lossy()));
            }
        }
    }
    names.sort();
    Ok(names)
}

fn expand(name: &str, seen: &mut Vec<String>) -> Result<String> {
    let path = Path::new(ROOT).join(format!("{name}.wgsl"));
    let mut source = String::new();
    for line in fs::read_to_string(&path).map_err(|error| format!("{}: {error}", path.display()))?.lines() {
        match line.strip_prefix(INCLUDE) {
            Some(include) if seen.iter().any(|done| done == include) => {}
            Some(include) => {
                seen.push(include.to_owned());
                source += &expand(include, seen)?;
            }
            None => writeln!(source, "{line}")?,
        }
    }
    Ok(source)
}

fn parse(name: &str, source: &str) -> Result<(Module, ModuleInfo)> {
    let report = |text: String| {
        eprintln!("{text}");
        format!("{name} does not compile")
    };
    let module =
        naga::front::wgsl::parse_str(source).map_err(|error| report(error.emit_to_string_with_path(source, name)))?;
    let info = Validator::new(ValidationFlags::all(), Capabilities::default())
        .validate(&module)
        .map_err(|error| report(error.emit_to_string_with_path(source, name)))?;
    Ok((module, info))
}

/// Writes the module as SPIR-V and returns the Rust expression that embeds it.
fn embed_spirv(file: &str, module: &Module, info: &ModuleInfo) -> Result<String> {
    // The shaders bound their own loops and indices, so the guards meant for untrusted code stay off.
    let options = spv::Options {
        flags: spv::WriterFlags::empty(),
        force_loop_bounding: false,
        emit_int_div_checks: false,
        ..spv::Options::default()
    };
    let bytes: Vec<u8> = spv::write_vec(module, info, &options, None)?.into_iter().flat_map(u32::to_le_bytes).collect();
    fs::write(out_dir()?.join(file), bytes)?;
    Ok(format!("include_bytes!(concat!(env!(\"OUT_DIR\"), \"/{file}\"))"))
}

/// The module as GLSL 3.30, with the name of each texture and its place among the module's images.
fn to_glsl(module: &Module, info: &ModuleInfo, stage: ShaderStage) -> Result<(String, Vec<(String, usize)>)> {
    let (mut source, version) = (String::new(), glsl::Version::Desktop(330));
    let options = glsl::Options { version, writer_flags: glsl::WriterFlags::empty(), ..glsl::Options::default() };
    let entry = glsl::PipelineOptions { shader_stage: stage, entry_point: "main".to_owned(), multiview: None };
    let reflection = glsl::Writer::new(&mut source, module, info, &options, &entry, Default::default())?.write()?;
    let images = module
        .global_variables
        .iter()
        .filter(|(_, global)| matches!(module.types[global.ty].inner, TypeInner::Image { .. }));
    let slots: Vec<_> = images.map(|(_, global)| global.binding).collect();
    let place = |texture: naga::Handle<naga::GlobalVariable>| {
        slots.iter().filter(|slot| **slot < module.global_variables[texture].binding).count()
    };
    let mut textures: Vec<_> =
        reflection.texture_mapping.into_iter().map(|(name, used)| (name, place(used.texture))).collect();
    textures.sort();
    Ok((source, textures))
}

/// The size of the shader's parameters, and the kind of each binding by number.
fn reflect(module: &Module) -> Result<(u32, String)> {
    let (mut params_size, mut bindings) = (0, Vec::new());
    for (_, global) in module.global_variables.iter() {
        let Some(slot) = &global.binding else { continue };
        let inner = &module.types[global.ty].inner;
        let kind = match (global.space, inner) {
            (AddressSpace::Uniform, _) => {
                params_size = inner.size(module.to_ctx());
                "Params"
            }
            (_, TypeInner::Sampler { .. }) => "Sampler",
            (_, TypeInner::Image { class: ImageClass::Storage { .. }, .. }) => "Storage",
            (_, TypeInner::Image { .. }) => "Sampled",
            _ => return Err(format!("{:?} is a kind of binding that gpu does not offer", global.name).into()),
        };
        bindings.push((slot.binding, kind));
    }
    bindings.sort_unstable();
    let list: Vec<String> = bindings.iter().map(|(slot, kind)| format!("({slot}, Binding::{kind})")).collect();
    Ok((params_size, list.join(", ")))
}

fn constant_for(name: &str) -> String {
    name.replace('/', "_").to_uppercase()
}

fn table_entry(name: &str, source: &str) -> Result<String> {
    let constant = constant_for(name);
    // In the order of `gpu::shaders::Filtering`.
    let variant = |filtering: u32| parse(name, &format!("{source}\nconst FILTERING: u32 = {filtering}u;"));
    let embed = |filtering: u32| {
        let (module, info) = variant(filtering)?;
        embed_spirv(&format!("{constant}_{filtering}.spv"), &module, &info)
    };
    let mut spirv = embed(0)?;
    if source.contains("FILTERING") {
        write!(spirv, ", {}, {}, #[cfg(test)] {}", embed(1)?, embed(2)?, embed(3)?)?;
    }
    // A host's OpenGL context is on a real GPU.
    let (module, info) = variant(1)?;
    let (params_size, bindings) = reflect(&module)?;
    let main = module.entry_points.iter().find(|entry| entry.name == "main").ok_or("no entry point")?;
    let workgroup = (main.stage == ShaderStage::Compute).then_some(&main.workgroup_size[..2]);
    let (glsl, textures) = if workgroup.is_some() { Default::default() } else { to_glsl(&module, &info, main.stage)? };
    Ok(format!(
        "pub static {constant}: Shader = Shader {{ name: {name:?}, variants: &[{spirv}], \
         params_size: {params_size}, bindings: &[{bindings}], workgroup: {workgroup:?}, \
         glsl: {glsl:?}, glsl_textures: &{textures:?} }};\n"
    ))
}
