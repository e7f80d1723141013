//! Derivations and traces for slides: `--full`, `--width`, and what LaTeX is given.

use expect_test::expect;

use crate::execute;

const LONG: &str = "λfirst:{alpha:Nat, beta:Nat, gamma:Nat, delta:Nat}. λsecond:Nat. λthird:Nat. \
    if iszero (pred (pred (pred (pred (pred (pred (pred (pred second)))))))) then first.alpha else third;";

fn explain(flags: &[&str], program: &str) -> String {
    execute(&[&["explain", "-:1"], flags].concat(), program).stdout
}

fn is_abridged(text: &str) -> bool {
    ["…", "Γ1", "T1", "see ("]
        .iter()
        .any(|it| text.contains(it))
}

/// Without the definitions of the macros.
fn body(latex: &str) -> String {
    let lines = latex.lines().filter(|it| !it.contains("\\providecommand"));
    lines.flat_map(|line| [line, "\n"]).collect()
}

#[test]
fn the_root_is_whole_and_with_full_so_is_the_rest() {
    let abridged = explain(&["--width", "300"], LONG);
    let (root, rest) = abridged.split_once('\n').unwrap();
    assert!(root.contains(LONG.trim_end_matches(';')) && !is_abridged(root));
    assert!(is_abridged(rest));
    assert!(!is_abridged(&explain(&["--full"], LONG)));
    let trees = |flags: &[&str]| explain(flags, LONG).matches("begin{prooftree}").count();
    assert!(trees(&["--latex"]) > 1);
    assert_eq!(trees(&["--latex", "--full"]), 1);
    assert_eq!(trees(&["--latex", "--full", "--width", "60"]), 1);
}

#[test]
fn a_long_root_is_not_cut() {
    let fields = Vec::from_iter((0..200).map(|index| format!("field{index}=0")));
    let text = explain(&[], &format!("{{{}}};", fields.join(", ")));
    let (root, _) = text.split_once("├─").unwrap();
    assert!(root.contains("field199=0}") && root.contains("field199:Nat}"));
}

#[test]
fn text_keeps_to_its_width() {
    for width in [40, 60, 200] {
        let text = explain(&["--width", &width.to_string()], LONG);
        let widest = text.lines().map(|line| line.chars().count()).max().unwrap();
        assert!(width * 2 / 3 < widest && widest <= width, "{text}");
    }
    for width in ["0", "19", "3001", "wide"] {
        assert_eq!(
            execute(&["explain", "--width", width, "-:1"], "1;").status,
            2
        );
    }
}

#[test]
fn a_tree_of_seven_nodes_is_not_taken_apart() {
    for program in [
        "{1, 2, 3, 4, 5, 6};",
        "λtransform:Nat → Nat → Nat. λargument:Nat. transform argument argument;",
        "succ (succ (succ (succ (succ (succ 0)))));",
    ] {
        for width in ["20", "79"] {
            let latex = explain(&["--latex", "--width", width], program);
            assert_eq!(latex.matches("\\RightLabel").count(), 7);
            assert_eq!(latex.matches("begin{prooftree}").count(), 1);
            assert!(!explain(&["--width", width], program).contains("see ("));
        }
    }
}

#[test]
fn a_full_derivation_is_bounded() {
    let binders = String::from_iter((0..140).map(|index| format!("λx{index}:Nat. ")));
    let program = format!("{binders}{{{}0}};", "x0, ".repeat(3500));
    for form in [&[][..], &["--latex"], &["--json"], &["--width", "20"]] {
        let text = explain(&[form, &["--full"]].concat(), &program);
        assert!((100_000..8_000_000).contains(&text.len()), "{form:?}");
    }
}

#[test]
fn indices_are_subscripts_and_fonts_are_macros() {
    let latex = explain(&["--latex"], r#"λx1':T12. let y_1 = "x1" in x1';"#);
    expect![[r#"
        % Needs \usepackage{bussproofs}
        {\providecommand{\lamKeyword}{\texttt}\providecommand{\lamVariable}{\texttt}
        \providecommand{\lamType}{\texttt}\providecommand{\lamLiteral}{\texttt}
        \providecommand{\lamSymbol}{\texttt}\providecommand{\lamRule}{\textsc}
        \providecommand{\lamText}{\textrm}\providecommand{\lamFails}{\textbf}
        \providecommand{\lamRedex}{\underline}\providecommand{\lamTreeSize}{\footnotesize}
        \lamTreeSize
        \begin{prooftree}
        \AxiomC{}
        \RightLabel{\scriptsize\lamRule{T-String}}\UnaryInfC{\lamVariable{x}$_{1}'$\lamSymbol{:}\lamType{T}$_{12}$\ \lamSymbol{\ensuremath{\vdash}}\ \lamLiteral{\texttt{\char34}x1\texttt{\char34}}\ \lamSymbol{:}\ \lamType{String}}
        \AxiomC{}
        \RightLabel{\scriptsize\lamRule{T-Var}}\UnaryInfC{\begin{tabular}[b]{@{}l@{}}\lamVariable{x}$_{1}'$\lamSymbol{:}\lamType{T}$_{12}$\lamSymbol{,}\ \lamVariable{y\texttt{\char95}1}\lamSymbol{:}\lamType{String}\ \lamSymbol{\ensuremath{\vdash}}\ \lamVariable{x}$_{1}'$\ \lamSymbol{:}\\
        \lamType{T}$_{12}$\end{tabular}}
        \RightLabel{\scriptsize\lamRule{T-Let}}\BinaryInfC{\lamVariable{x}$_{1}'$\lamSymbol{:}\lamType{T}$_{12}$\ \lamSymbol{\ensuremath{\vdash}}\ \lamKeyword{let}\ \lamVariable{y\texttt{\char95}1}\ \lamSymbol{=}\ \lamLiteral{\texttt{\char34}x1\texttt{\char34}}\ \lamKeyword{in}\ \lamVariable{x}$_{1}'$\ \lamSymbol{:}\ \lamType{T}$_{12}$}
        \RightLabel{\scriptsize\lamRule{T-Abs}}\UnaryInfC{\lamSymbol{\ensuremath{\vdash}}\ \lamSymbol{\ensuremath{\lambda}}\lamVariable{x}$_{1}'$\lamSymbol{:}\lamType{T}$_{12}$\lamSymbol{.}\ \lamKeyword{let}\ \lamVariable{y\texttt{\char95}1}\ \lamSymbol{=}\ \lamLiteral{\texttt{\char34}x1\texttt{\char34}}\ \lamKeyword{in}\ \lamVariable{x}$_{1}'$\ \lamSymbol{:}\ \lamType{T}$_{12}$\ \lamSymbol{\ensuremath{\rightarrow}}\ \lamType{T}$_{12}$}
        \end{prooftree}
        }
    "#]].assert_eq(&latex);
    let trace = execute(&["trace", "--latex", "-:1"], "!(ref 1);").stdout;
    assert!(trace.contains("\\providecommand{\\lamRedex}"));
    expect![[r#"
        \begin{list}{}{\raggedright\setlength{\itemsep}{0pt}}
        \item \lamSymbol{!(}\lamRedex{\strut\lamVariable{ref}\ }\allowbreak
        \lamRedex{\strut\lamLiteral{1}}\lamSymbol{)}
        \item[$\longrightarrow$] \lamRedex{\strut\lamSymbol{!}\lamVariable{l}$_{1}$}\hfill{\small\lamRule{E-RefV, under E-Deref}}\\
          \hspace*{1em}$\mid$ \lamVariable{l}$_{1}$\ \lamSymbol{\ensuremath{\mapsto}}\ \lamLiteral{1}\ \lamSymbol{:}\ \lamType{Nat}
        \item[$\longrightarrow$] \lamLiteral{1}\hfill{\small\lamRule{E-DerefLoc}}
        \item \lamText{2 steps}
        \end{list}
    "#]].assert_eq(&body(&trace));
    assert!(explain(&["--latex"], LONG).contains("\\lamType{\\ensuremath{\\Gamma}}$_{1}$"));
}

#[test]
fn without_types_a_capital_is_a_variable() {
    let trace = execute(&["trace", "--latex", "-:1", "--calculus", "lambda"], "M1;").stdout;
    assert!(trace.contains("\\lamVariable{M}$_{1}$"), "{trace}");
}
