// TAPL's checkers read `.f` files, and so do Fortran compilers.

const FORTRAN =
  /^[ \t\d]*(?:program|subroutine|module|implicit|end|continue|common|dimension|call|use|include)\b(?!\s*=)/im;

export function looksLikeTapl(text: string): boolean {
  const code = text.replace(/\/\*[\s\S]*?\*\//g, "").trim();
  const hasItsWords = /\b(?:lambda|succ|pred|iszero|true|false|unit|Nat|Bool)\b|λ/.test(
    code.replace(/\.(?:true|false)\./gi, ""),
  );
  return hasItsWords && /;\s*$/m.test(code) && !FORTRAN.test(code);
}
