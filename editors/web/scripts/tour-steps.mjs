// The guided tour, from the tutorial. Each section is a step, up to its paragraph
// "Try it". The rest of a section is for those who read the page, or use a shell.

import MarkdownIt from "markdown-it";

const TRY_IT = "**Try it.**";

const markdown = new MarkdownIt();
markdown.renderer.rules.link_open = (tokens, index, options, _, renderer) => {
  const link = tokens[index];
  link.attrSet("href", `manual/${link.attrGet("href").replace(".md", ".html")}`);
  link.attrSet("target", "_blank");
  return renderer.renderToken(tokens, index, options);
};

export function tourSteps(tutorial) {
  const sections = tutorial.replaceAll("\r\n", "\n").split(/^## /m).slice(1);
  return sections.map((section) => {
    const [, title, before, program, after] =
      /^(.*)\n([^]*?)```lamlens\n([^]*?)```([^]*)$/.exec(section) ?? [];
    const [prose, rest] = `${before}${after}`.split(TRY_IT);
    if (rest === undefined)
      throw new Error(`a step needs a program and something to try: ${section}`);
    const task = markdown.renderInline(TRY_IT + rest.split("\n\n")[0]);
    return {
      slug: title.toLowerCase().replace(/\W+/g, "-"),
      title,
      html: `${markdown.render(prose)}<p class="try">${task}</p>`,
      // In the editor, results show what these comments say.
      text: program.replace(/ +\/\/[=:!] .*/g, ""),
    };
  });
}
