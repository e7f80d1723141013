// What comes between `and` and `=`. Only before this is `and` a keyword.

export const NAME_REST = String.raw`(?:(?![λμµ])[\p{L}\p{N}\p{M}_'])`;

const KEYWORD = `(?:and|as|case|else|if|in|lambda|let|letrec|of|then|try|with)(?!${NAME_REST})`;
const NAME = String.raw`(?![λμµ]|${KEYWORD})[\p{Ll}_]${NAME_REST}*(?!${NAME_REST})`;
const RESULT_TYPE = ":(?![:=])[^=;]*";

/** A regular expression can't count, so brackets nest only so deep. */
function brackets(depth: number): string {
  return depth === 1 ? "[({][^(){};]*[)}]" : `[({](?:[^(){};]|${brackets(depth - 1)})*[)}]`;
}

/** The source of a regular expression, which needs the flag `u`. */
export const BINDING_HEAD = String.raw`\s+${NAME}(?:\s*(?:${NAME}|${brackets(4)}))*\s*(?:${RESULT_TYPE})?`;
