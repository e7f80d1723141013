// Which `\name`s become symbols. A backslash is also λ, so `\to. to` must stay a function of `to`.

const SIGNS = {
  lambda: "λ", mu: "μ", to: "→", rightarrow: "→", Rightarrow: "⇒", implies: "⇒", circ: "∘", cdot: "·",
  setminus: "∖", times: "×", le: "≤", leq: "≤", langle: "⟨", rangle: "⟩", vdash: "⊢", mapsto: "↦",
  forall: "∀", exists: "∃", Lambda: "Λ",
};
const VARIABLES = {
  alpha: "α", beta: "β", gamma: "γ", delta: "δ", epsilon: "ε", zeta: "ζ", eta: "η", theta: "θ",
  rho: "ρ", sigma: "σ", tau: "τ",
};
const SYMBOLS = new Map(Object.entries({ ...SIGNS, ...VARIABLES }));

/** The space that ends these names is not wanted after their symbol. */
const TIGHT = new Set(["lambda", "mu", "cdot", "langle", "forall", "exists", "Lambda"]);

export interface Replacement {
  /** How many characters before the typed one are replaced. */
  length: number;
  /** Whether the typed character is replaced too. */
  swallows: boolean;
  symbol: string;
}

/** What to do when `typed` follows `before` on a line. */
export function replacementFor(before: string, typed: string): Replacement | undefined {
  const match = /(?<!\\)\\([a-zA-Z]+)$/.exec(before);
  const [name, symbol] = [match?.[1] ?? "", SYMBOLS.get(match?.[1] ?? "")];
  if (match === null || symbol === undefined || /\p{L}/u.test(typed)) return undefined;
  const context = before.slice(0, match.index);
  const mayBeParameter = name !== "lambda" && /[.:_'0-9]/.test(typed) && !followsTypeOperator(context);
  if (mayBeParameter || endsInsideString(context)) return undefined;
  return { length: match[0].length, swallows: TIGHT.has(name) && typed === " ", symbol };
}

/** No function can start here, as in `λx:\alpha. x`. */
function followsTypeOperator(context: string): boolean {
  return /(?:[:→×*+|]|->|\b(?:Ref|Source|Sink|as))\s*$/.test(context);
}

function endsInsideString(context: string): boolean {
  return context.replace(/"(?:[^"\\]|\\.)*"|\/\/.*/g, "").includes('"');
}
