//! Escapes text for LaTeX, in typewriter type, with no package.

const SYMBOLS: &str = "λ lambda,μ mu,→ rightarrow,⇒ Rightarrow,∘ circ,· cdot,∖ setminus,× times,⊢ vdash,↦ mapsto,∀ forall,∃ exists,Λ Lambda,Ω Omega,∨ vee,\
    … ldots,∅ emptyset,Γ Gamma,α alpha,β beta,γ gamma,δ delta,ε varepsilon,ζ zeta,η eta,θ theta,ι iota,κ kappa,ν nu,ξ xi,π pi,\
    ρ rho,σ sigma,τ tau,υ upsilon,φ varphi,χ chi,ψ psi,ω omega";
/// What LaTeX can set in its default fonts.
const ACCENTED: &str = "àáâãäåæçèéêëìíîïñòóôõöøùúûüýÿßÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÑÒÓÔÕÖØÙÚÛÜÝ";

pub fn typewriter(text: &str) -> String {
    let mut out = String::from("\\texttt{");
    for character in text.chars() {
        match character {
            ' ' => out.push_str("\\ "),
            _ if character.is_ascii_alphanumeric()
                || "()[].,:;=+-*/!?@".contains(character)
                || ACCENTED.contains(character) =>
            {
                out.push(character)
            }
            _ if character.is_ascii_graphic() => {
                out.push_str(&format!("{{\\char{}}}", u32::from(character)))
            }
            _ => match SYMBOLS
                .split(',')
                .find_map(|entry| entry.strip_prefix(character)?.strip_prefix(' '))
            {
                Some(name) => out.push_str(&format!("$\\{name}$")),
                None => out.push_str(&format!(
                    "$\\langle$U+{:04X}$\\rangle$",
                    u32::from(character)
                )),
            },
        }
    }
    out + "}"
}
