//! `lamlens-bindgen WASM FOLDER` does what `wasm-bindgen --target web` does. As a member of the
//! workspace it always has the server's version of that, and nobody has to install it.

use std::error::Error;

use wasm_bindgen_cli_support::Bindgen;

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().collect();
    let [_, wasm, folder] = &arguments[..] else {
        return Err("usage: lamlens-bindgen WASM FOLDER".into());
    };
    let mut bindgen = Bindgen::new();
    bindgen.input_path(wasm).web(true)?.typescript(true);
    Ok(bindgen.remove_name_section(true).generate(folder)?)
}
