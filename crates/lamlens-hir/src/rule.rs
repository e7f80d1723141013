//! Every rule of the language, in one table. The checker and the reducer say which of these they
//! used; derivations, traces, the cards in an editor and `#without` all read that here.

use crate::builtin::Builtin;
use crate::switch::Switch;

/// A rule as a book would display it.
#[derive(Clone, Copy, Debug)]
pub struct Card {
    pub name: &'static str,
    /// Where TAPL has it, or the rule that it adapts.
    pub source: Option<&'static str>,
    /// Any of these turns it off.
    pub switches: &'static [Switch],
    /// `i` runs over the fields, arms or branches.
    pub premises: &'static [&'static str],
    pub conclusion: &'static str,
}

macro_rules! rules {
    ($($rule:ident $name:literal $(in $source:literal)? $(unless $($switch:ident)|+)?:
        [$($premise:literal),*] => $conclusion:literal;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub enum Rule { $($rule,)* }

        impl Rule {
            pub const ALL: &[Rule] = &[$(Rule::$rule),*];
        }

        const CARDS: &[Card] = &[$(Card {
            name: $name,
            source: [$(Some($source),)? None][0],
            switches: &[$($(Switch::$switch),+)?],
            premises: &[$($premise),*],
            conclusion: $conclusion,
        }),*];
    };
}

rules! {
    // Typing
    TTrue "T-True" in "figure 8-1": [] => "Γ ⊢ true : Bool";
    TFalse "T-False" in "figure 8-1": [] => "Γ ⊢ false : Bool";
    TIf "T-If" in "figure 8-1 and section 16.3" unless If: ["Γ ⊢ c : Bool", "Γ ⊢ a : S", "Γ ⊢ b : T", "S ∨ T = U, if they differ"] => "Γ ⊢ if c then a else b : U";
    TNat "T-Nat" in "figure 8-2": ["n is a numeral"] => "Γ ⊢ n : Nat";
    TSucc "T-Succ" in "figure 8-2" unless Succ: ["Γ ⊢ t : Nat"] => "Γ ⊢ succ t : Nat";
    TPred "T-Pred" in "figure 8-2" unless Pred: ["Γ ⊢ t : Nat"] => "Γ ⊢ pred t : Nat";
    TIsZero "T-IsZero" in "figure 8-2" unless IsZero: ["Γ ⊢ t : Nat"] => "Γ ⊢ iszero t : Bool";
    TOp "T-Op" unless Op: ["Γ ⊢ a : S", "Γ ⊢ b : S", "S is Nat; for && and || it is Bool, for ++ String, and for == and != any of these"] => "Γ ⊢ a + b : S, and so for each operator, but a comparison gives Bool";
    TVar "T-Var" in "figure 9-1": ["x:T is in Γ, is defined above, or is predefined"] => "Γ ⊢ x : T";
    TAbs "T-Abs" in "figure 9-1" unless Abs: ["⊢ p : S ⇒ Δ, if x is a pattern p; then Δ stands for x:S", "Γ, x:S ⊢ t : T"] => "Γ ⊢ λx:S. t : S → T";
    TApp "T-App" in "figure 9-1" unless App: ["Γ ⊢ f : S → T", "Γ ⊢ t : S"] => "Γ ⊢ f t : T";
    TFloat "T-Float": ["r is a decimal"] => "Γ ⊢ r : Float";
    TString "T-String": ["s is a string"] => "Γ ⊢ s : String";
    TUnit "T-Unit" in "figure 11-2": [] => "Γ ⊢ unit : Unit";
    TSeq "T-Seq" in "section 11.3" unless Seq: ["Γ ⊢ ti : Unit for each i", "Γ ⊢ t : T"] => "Γ ⊢ (t1; …; tn; t) : T";
    TAscribe "T-Ascribe" in "figure 11-3" unless Ascribe: ["Γ ⊢ t : T"] => "Γ ⊢ t as T : T";
    TLet "T-Let" in "figure 11-4" unless Let: ["Γ ⊢ a : S", "⊢ p : S ⇒ Δ, if x is a pattern p; then Δ stands for x:S", "Γ, x:S ⊢ b : T"] => "Γ ⊢ let x = a in b : T";
    TRcd "T-Rcd" in "figure 11-7" unless Record: ["Γ ⊢ ti : Ti for each i"] => "Γ ⊢ {li=ti} : {li:Ti}";
    TProj "T-Proj" in "figure 11-7" unless Project: ["Γ ⊢ t : {l:T, …}"] => "Γ ⊢ t.l : T";
    TInl "T-Inl" in "figure 11-9" unless Inl: ["Γ ⊢ t : S"] => "Γ ⊢ inl t : S + T";
    TInr "T-Inr" in "figure 11-9" unless Inr: ["Γ ⊢ t : T"] => "Γ ⊢ inr t : S + T";
    TVariant "T-Variant" in "figure 11-11" unless Variant: ["Γ ⊢ t : T"] => "Γ ⊢ <l=t> : <l:T, …>";
    TCase "T-Case" in "figures 11-9 and 11-11" unless Case: ["Γ ⊢ v : S", "⊢ pi : S ⇒ Δi for each i, left out if each pi is <l=x>, 0 or succ x", "Γ, Δi ⊢ ti : Ti for each i", "each value of S matches some pi", "T1 ∨ … ∨ Tn = U, if they differ"] => "Γ ⊢ case v of pi ⇒ ti : U";
    TFix "T-Fix" in "figure 11-12" unless Fix: ["Γ ⊢ f : T → T"] => "Γ ⊢ fix f : T";
    TRef "T-Ref" in "figure 13-1" unless Ref: ["Γ ⊢ t : T"] => "Γ ⊢ ref t : Ref T";
    TDeref "T-Deref" in "figure 13-1" unless Deref: ["Γ ⊢ c : Ref T, or Source T"] => "Γ ⊢ !c : T";
    TAssign "T-Assign" in "figure 13-1" unless Assign: ["Γ ⊢ c : Ref T, or Sink T", "Γ ⊢ t : T"] => "Γ ⊢ c := t : Unit";
    TError "T-Error" in "figure 14-1 and section 15.4" unless Error: [] => "Γ ⊢ error : Bot, or without subtyping any T";
    TRaise "T-Raise" in "figure 14-3, as T-Exn" unless Raise: ["Γ ⊢ t : Exn"] => "Γ ⊢ raise t : T";
    TTry "T-Try" in "figures 14-2 and 14-3" unless Try: ["Γ ⊢ t : S", "Γ ⊢ h : Exn → T, or T", "S ∨ T = U, if they differ"] => "Γ ⊢ try t with h : U";
    TLetWith "T-LetWith" unless Let | Try: ["Γ ⊢ a : R", "Γ ⊢ h : Exn → S, or S", "Γ, x:R ⊢ b : T", "S ∨ T = U, if they differ"] => "Γ ⊢ let x = a with h in b : U";
    TSub "T-Sub" in "figure 15-1" unless Sub: ["Γ ⊢ t : S", "S <: T"] => "Γ ⊢ t : T";
    Join "Join" in "section 16.3": ["Ti <: U for each i", "U is the least such type"] => "T1 ∨ … ∨ Tn = U";
    TFld "T-Fld" in "figure 20-1" unless Fold: ["U = μX. T", "Γ ⊢ t : [X ↦ U]T, if there is a t"] => "Γ ⊢ fold [U] t : U";
    TUnfld "T-Unfld" in "figure 20-1" unless Unfold: ["U = μX. T", "Γ ⊢ t : U, if there is a t"] => "Γ ⊢ unfold [U] t : [X ↦ U]T";
    TLetPoly "T-LetPoly" in "section 22.7" unless Let | LetPoly: ["Γ ⊢ a : S", "⊢ p : S ⇒ Δ, if x is a pattern p; then each name of Δ is generalised", "α is not in Γ", "Γ, x:∀α. S ⊢ b : T"] => "Γ ⊢ let x = a in b : T";
    TTAbs "T-TAbs" in "figures 23-1 and 26-1" unless TypeAbs: ["Γ, X<:B ⊢ t : T"] => "Γ ⊢ λX<:B. t : ∀X<:B. T";
    TTApp "T-TApp" in "figures 23-1 and 26-1" unless TypeApp: ["Γ ⊢ t : ∀X<:B. T", "S <: B, if B is not Top"] => "Γ ⊢ t [S] : [X ↦ S]T";
    TPack "T-Pack" in "figures 24-1 and 26-3" unless Pack: ["Γ ⊢ t : [X ↦ S]T", "S <: B, if B is not Top"] => "Γ ⊢ {*S, t} as {∃X<:B, T} : {∃X<:B, T}";
    TUnpack "T-Unpack" in "figures 24-1 and 26-3" unless Unpack: ["Γ ⊢ p : {∃X<:B, S}", "Γ, X<:B, x:S ⊢ t : T", "X is not in T"] => "Γ ⊢ let {X, x} = p in t : T";
    TEq "T-Eq" in "figure 29-1": ["Γ ⊢ t : S", "S <: T, as they are equivalent"] => "Γ ⊢ t : T";
    TLetRec "T-LetRec" unless Let | Fix: ["Γ, xj:Sj ⊢ ti : Si for each i", "Γ, xj:∀α. Sj ⊢ t : T, for any α that is not in Γ"] => "Γ ⊢ letrec xi = ti in t : T";
    TList "T-List" in "figure 11-13, as T-Nil" unless RecursiveType | EquiRecursion: ["Γ ⊢ ti : T for each i"] => "Γ ⊢ [t1, …, tn] : List T";
    TCons "T-Cons" in "figure 11-13" unless RecursiveType | EquiRecursion: ["Γ ⊢ h : T", "Γ ⊢ t : List T"] => "Γ ⊢ h :: t : List T";
    TExtn "T-Extn" unless Extend: ["Γ ⊢ ti : Ti for each i", "Γ ⊢ r : R"] => "Γ ⊢ {li=ti | r} : {li:Ti | R}";
    TRestrict "T-Restrict" unless Restrict: ["Γ ⊢ r : {l:T | R}"] => "Γ ⊢ r ∖ l : R";
    TId "T-Id" unless Id: ["R is the record of Γ's local bindings"] => "Γ ⊢ id : R";
    TComp "T-Comp" unless Compose: ["Γ ⊢ e : R", "R ⊢ t : T"] => "Γ ⊢ t ∘ e : T";
    THole "T-Hole": [] => "Γ ⊢ ? : T";
    TInert "T-Inert" unless Inert: [] => "Γ ⊢ inert[T] : T";

    // Typing, where the term that is taken apart has type `Bot`
    TAppBot "T-AppBot" in "section 16.4" unless App: ["Γ ⊢ f : Bot", "Γ ⊢ t : T"] => "Γ ⊢ f t : Bot";
    TProjBot "T-ProjBot" in "section 16.4" unless Project: ["Γ ⊢ t : Bot"] => "Γ ⊢ t.l : Bot";
    TTAppBot "T-TAppBot" unless TypeApp: ["Γ ⊢ t : Bot"] => "Γ ⊢ t [S] : Bot";
    TRestrictBot "T-RestrictBot" unless Restrict: ["Γ ⊢ t : Bot"] => "Γ ⊢ t ∖ l : Bot";
    TDerefBot "T-DerefBot" unless Deref: ["Γ ⊢ c : Bot"] => "Γ ⊢ !c : Bot";
    TAssignBot "T-AssignBot" unless Assign: ["Γ ⊢ c : Bot", "Γ ⊢ t : T"] => "Γ ⊢ c := t : Bot";
    TFixBot "T-FixBot" unless Fix: ["Γ ⊢ f : Bot"] => "Γ ⊢ fix f : Bot";
    TCaseBot "T-CaseBot" unless Case: ["Γ ⊢ v : Bot", "⊢ pi : Bot ⇒ Δi for each i, left out if each pi is <l=x>, 0 or succ x", "Γ, Δi ⊢ ti : Ti for each i", "T1 ∨ … ∨ Tn = U, if they differ"] => "Γ ⊢ case v of pi ⇒ ti : U";
    TUnpackBot "T-UnpackBot" unless Unpack: ["Γ ⊢ p : Bot", "Γ, X, x:Bot ⊢ t : T"] => "Γ ⊢ let {X, x} = p in t : T";

    // Patterns. `⊢ p : T ⇒ Δ` says that `p` fits values of type `T`, and binds the names of `Δ`.
    PVar "P-Var" in "exercise 11.8.2": [] => "⊢ x : T ⇒ x:T";
    PConst "P-Const": ["c is a constant of type T"] => "⊢ c : T ⇒ ∅";
    PSucc "P-Succ": ["⊢ p : Nat ⇒ Δ"] => "⊢ succ p : Nat ⇒ Δ";
    PRcd "P-Rcd" in "exercise 11.8.2": ["⊢ pi : Ti ⇒ Δi for each i"] => "⊢ {li=pi} : {li:Ti, …} ⇒ Δ1, …, Δn";
    PVariant "P-Variant": ["⊢ p : T ⇒ Δ"] => "⊢ <l=p> : <l:T, …> ⇒ Δ";
    PList "P-List" unless RecursiveType | EquiRecursion: ["⊢ pi : T ⇒ Δi for each i"] => "⊢ [p1, …, pn] : List T ⇒ Δ1, …, Δn";
    PCons "P-Cons" unless RecursiveType | EquiRecursion: ["⊢ p : T ⇒ Δ1", "⊢ q : List T ⇒ Δ2"] => "⊢ p :: q : List T ⇒ Δ1, Δ2";
    PSub "P-Sub" unless Sub: ["⊢ p : T ⇒ Δ", "S <: T"] => "⊢ p : S ⇒ Δ";
    PNever "P-Never": ["no value of T matches p", "Δ has the names of p at Bot, or without subtyping at any types"] => "⊢ p : T ⇒ Δ";

    // Subtyping
    SRefl "S-Refl" in "figure 15-1": [] => "T <: T, however each T is spelt";
    STrans "S-Trans" in "figure 15-1": ["S <: U", "U <: T"] => "S <: T";
    STop "S-Top" in "figure 15-1" unless Top: [] => "T <: Top";
    SArrow "S-Arrow" in "figure 15-1" unless Arrow: ["T1 <: S1", "S2 <: T2"] => "S1 → S2 <: T1 → T2";
    SRcdWidth "S-RcdWidth" in "figure 15-3" unless RecordWidth: [] => "{li:Ti, …} <: {li:Ti}";
    SRcdDepth "S-RcdDepth" in "figure 15-3" unless RecordDepth: ["Si <: Ti for each i"] => "{li:Si} <: {li:Ti}";
    SRcdPerm "S-RcdPerm" in "figure 15-3": ["S has the fields of T, in another order"] => "S <: T";
    SRcd "S-Rcd" in "figure 16-1": ["Si <: Ti for each i"] => "{li:Si, …} <: {li:Ti}";
    SBot "S-Bot" in "figure 15-4": [] => "Bot <: T";
    SVariantWidth "S-VariantWidth" in "figure 15-5": [] => "<li:Ti> <: <li:Ti, …>";
    SVariantDepth "S-VariantDepth" in "figure 15-5": ["Si <: Ti for each i"] => "<li:Si> <: <li:Ti>";
    SVariantPerm "S-VariantPerm" in "figure 15-5": ["S has the cases of T, in another order"] => "S <: T";
    SVariant "S-Variant" in "figure 15-5": ["Si <: Ti for each i"] => "<li:Si> <: <li:Ti, …>";
    SList "S-List" in "section 15.5": ["S <: T"] => "List S <: List T";
    SRef "S-Ref" in "section 15.5": ["S <: T", "T <: S"] => "Ref S <: Ref T";
    SSource "S-Source" in "section 15.5": ["S <: T"] => "Source S <: Source T";
    SSink "S-Sink" in "section 15.5": ["T <: S"] => "Sink S <: Sink T";
    SRefSource "S-RefSource" in "section 15.5": ["S <: T, if S-Trans is not used"] => "Ref S <: Source T";
    SRefSink "S-RefSink" in "section 15.5": ["T <: S, if S-Trans is not used"] => "Ref S <: Sink T";
    SUnfoldL "S-UnfoldL" in "section 21.8" unless EquiRecursion: ["[X ↦ μX. S]S <: T"] => "μX. S <: T";
    SUnfoldR "S-UnfoldR" in "section 21.8" unless EquiRecursion: ["S <: [X ↦ μX. T]T"] => "S <: μX. T";
    SAmber "S-Amber" in "section 21.11": ["S <: T, given X <: Y"] => "μX. S <: μY. T";
    SAssumption "S-Assumption" in "section 21.11": ["this is being proved further down, or is given"] => "S <: T";
    STVar "S-TVar" in "figure 28-3": ["X<:B is in scope, or S-Amber assumes it", "B <: T, if S-Trans is not used"] => "X <: T, and so for X U and B U";
    SAll "S-All" in "figure 26-1": ["B <: C and C <: B, if they are not both Top", "S <: T, given X<:B"] => "∀X<:B. S <: ∀X<:C. T";
    SSome "S-Some" in "figure 26-3": ["B <: C and C <: B, if they are not both Top", "S <: T, given X<:B"] => "{∃X<:B, S} <: {∃X<:C, T}";
    SAbs "S-Abs" in "figure 31-1": ["S <: T, given X::K"] => "λX::K. S <: λX::K. T";
    SApp "S-App" in "figure 31-1": ["F <: G and G <: F", "S <: T and T <: S"] => "F S <: G T";
    SEq "S-Eq" in "figure 31-1": ["S and T reduce to S' and T'", "S' <: T'"] => "S <: T";
    SUnsoundArrow "S-UnsoundArrow": ["S1 <: T1", "S2 <: T2"] => "S1 → S2 <: T1 → T2";
    SUnsoundRef "S-UnsoundRef": ["S <: T"] => "Ref S <: Ref T";

    // Kinding
    KBase "K-Base": ["B is a built-in or base type"] => "Γ ⊢ B :: *";
    KTVar "K-TVar" in "figure 29-1": ["X::K is in Γ, or is defined above"] => "Γ ⊢ X :: K";
    KAbs "K-Abs" in "figure 29-1" unless Operator: ["Γ, X::K ⊢ T :: L"] => "Γ ⊢ λX::K. T :: K ⇒ L";
    KApp "K-App" in "figure 29-1" unless OperatorApp: ["Γ ⊢ F :: K ⇒ L", "Γ ⊢ T :: K"] => "Γ ⊢ F T :: L";
    KArrow "K-Arrow" in "figure 29-1": ["Γ ⊢ S :: *", "Γ ⊢ T :: *"] => "Γ ⊢ S → T :: *";
    KAll "K-All" in "figure 30-1" unless Universal: ["Γ ⊢ B :: K, if X has a bound B", "Γ, X::K ⊢ T :: *"] => "Γ ⊢ ∀X::K. T :: *";
    KSome "K-Some" in "figure 30-2" unless Existential: ["Γ ⊢ B :: K, if X has a bound B", "Γ, X::K ⊢ T :: *"] => "Γ ⊢ {∃X::K, T} :: *";
    KRcd "K-Rcd": ["Γ ⊢ Ti :: * for each i"] => "Γ ⊢ {li:Ti} :: *";
    KVariant "K-Variant": ["Γ ⊢ Ti :: * for each i"] => "Γ ⊢ <li:Ti> :: *";
    KRef "K-Ref": ["Γ ⊢ T :: *"] => "Γ ⊢ Ref T :: *";
    KList "K-List" unless RecursiveType | EquiRecursion: ["Γ ⊢ T :: *"] => "Γ ⊢ List T :: *";
    KRec "K-Rec" unless RecursiveType: ["Γ, X ⊢ T :: *"] => "Γ ⊢ μX. T :: *";

    // Computation. By value, `v` is a value; the other strategies also let it be any term.
    EIfTrue "E-IfTrue" in "figure 3-1": [] => "if true then a else b ⟶ a";
    EIfFalse "E-IfFalse" in "figure 3-1": [] => "if false then a else b ⟶ b";
    EPredZero "E-PredZero" in "figure 3-2": [] => "pred 0 ⟶ 0";
    EPredSucc "E-PredSucc" in "figure 3-2": ["m is n + 1"] => "pred m ⟶ n";
    EIszeroZero "E-IszeroZero" in "figure 3-2": [] => "iszero 0 ⟶ true";
    EIszeroSucc "E-IszeroSucc" in "figure 3-2": ["n is not 0"] => "iszero n ⟶ false";
    EOp "E-Op": ["k is the sum of m and n"] => "m + n ⟶ k, and so for each operator, succ, not, div, mod and timesfloat; && and || need only their left side";
    EAppAbs "E-AppAbs" in "figure 5-3": [] => "(λx. t) v ⟶ [x ↦ v]t, or match(p, v) t if x is a pattern p";
    ESeqNext "E-SeqNext" in "section 11.3": [] => "(unit; t) ⟶ t";
    EAscribe "E-Ascribe" in "figure 11-3": [] => "v as T ⟶ v";
    ELetV "E-LetV" in "figure 11-4": [] => "let x = v in t ⟶ [x ↦ v]t, or match(p, v) t if x is a pattern p";
    EProjRcd "E-ProjRcd" in "figure 11-7": [] => "{l=v, …}.l ⟶ v";
    ECaseInl "E-CaseInl" in "figure 11-9": [] => "case inl v of inl x ⇒ t | … ⟶ [x ↦ v]t";
    ECaseInr "E-CaseInr" in "figure 11-9": [] => "case inr v of inr x ⇒ t | … ⟶ [x ↦ v]t";
    ECaseVariant "E-CaseVariant" in "figure 11-11": [] => "case <l=v> of <l=x> ⇒ t | … ⟶ [x ↦ v]t";
    ECaseZero "E-CaseZero": [] => "case 0 of 0 ⇒ t | … ⟶ t";
    ECaseSucc "E-CaseSucc": ["m is n + 1"] => "case m of succ x ⇒ t | … ⟶ [x ↦ n]t";
    ECaseMatch "E-CaseMatch": ["p is the first pattern that v matches"] => "case v of … | p ⇒ t | … ⟶ match(p, v) t";
    ELetRec "E-LetRec": ["ri is letrec xj = tj in xi, where a tj that is no value is delayed", "the tk are the members that are no λ"] => "letrec xj = tj in t ⟶ let xk = [xi ↦ ri]tk in [xi ↦ ri]t, or [xi ↦ ri]ti if t is xi and each tj is a value";
    EFixBeta "E-FixBeta" in "figure 11-12": [] => "fix (λx. t) ⟶ [x ↦ fix (λx. t)]t";
    ERefV "E-RefV" in "figure 13-1": ["l is not in μ"] => "ref v | μ ⟶ l | μ, l ↦ v";
    EDerefLoc "E-DerefLoc" in "figure 13-1": ["μ(l) = v"] => "!l | μ ⟶ v | μ";
    EAssign "E-Assign" in "figure 13-1": [] => "l := v | μ ⟶ unit | [l ↦ v]μ";
    ETryV "E-TryV" in "figure 14-2": [] => "try v with h ⟶ v";
    ETryError "E-TryError" in "figure 14-2": ["t is no handler"] => "try error with t ⟶ t";
    ETryRaise "E-TryRaise" in "figure 14-3": [] => "try raise v with h ⟶ h v, or h if it is no handler";
    ERaise "E-Raise" in "figure 14-3, as E-AppRaise1 and its like": ["E is one frame, which doesn't catch it"] => "E[raise v] ⟶ raise v, and so for error";
    EUnfldFld "E-UnfldFld" in "figure 20-1": [] => "unfold [S] (fold [T] v) ⟶ v";
    EFldEq "E-FldEq": ["types are equi-recursive"] => "fold [T] v ⟶ v";
    EUnfldEq "E-UnfldEq": ["types are equi-recursive"] => "unfold [T] v ⟶ v";
    ETappTabs "E-TappTabs" in "figure 23-1": [] => "(λX. t) [T] ⟶ [X ↦ T]t";
    EUnpackPack "E-UnpackPack" in "figure 24-1": [] => "let {X, x} = {*S, v} as T in t ⟶ [X ↦ S][x ↦ v]t";
    EDef "E-Def": ["x is defined above, and has the value v"] => "x ⟶ v";
    EId "E-Id": [] => "id ⟶ {xi=xi}, for the local names xi";
    EExtn "E-Extn": [] => "{l=v | {li=vi}} ⟶ {l=v, li=vi}";
    ERestrictRcd "E-RestrictRcd": [] => "{l=v, li=vi} ∖ l ⟶ {li=vi}";
    EComp "E-Comp": [] => "t ∘ {xi=vi} ⟶ [xi ↦ vi]t";
    ENeed "E-Need": ["the shared argument s has become v"] => "s ⟶ v";
    EShare "E-Share": ["each si is a new name for ti"] => "{li=ti} ⟶ {li=si}";

    // Congruence
    EIf "E-If" in "figure 3-1": ["t ⟶ t'"] => "if t then a else b ⟶ if t' then a else b";
    ESucc "E-Succ" in "figure 3-2": ["t ⟶ t'"] => "succ t ⟶ succ t'";
    EPred "E-Pred" in "figure 3-2": ["t ⟶ t'"] => "pred t ⟶ pred t'";
    EIsZero "E-IsZero" in "figure 3-2": ["t ⟶ t'"] => "iszero t ⟶ iszero t'";
    EOp1 "E-Op1": ["t ⟶ t'"] => "t + b ⟶ t' + b";
    EOp2 "E-Op2": ["t ⟶ t'"] => "v + t ⟶ v + t'";
    EApp1 "E-App1" in "figure 5-3": ["t ⟶ t'"] => "t a ⟶ t' a";
    EApp2 "E-App2" in "figure 5-3": ["t ⟶ t'"] => "v t ⟶ v t'";
    EAbs "E-Abs": ["t ⟶ t'"] => "λx. t ⟶ λx. t'";
    ESeq "E-Seq" in "section 11.3": ["t ⟶ t'"] => "(t; b) ⟶ (t'; b)";
    EAscribe1 "E-Ascribe1" in "figure 11-3": ["t ⟶ t'"] => "t as T ⟶ t' as T";
    ELet "E-Let" in "figure 11-4": ["t ⟶ t'"] => "let x = t in b ⟶ let x = t' in b";
    ERcd "E-Rcd" in "figure 11-7": ["t ⟶ t'"] => "{li=vi, l=t, …} ⟶ {li=vi, l=t', …}";
    EProj "E-Proj" in "figure 11-7": ["t ⟶ t'"] => "t.l ⟶ t'.l";
    EInl "E-Inl" in "figure 11-9": ["t ⟶ t'"] => "inl t ⟶ inl t'";
    EInr "E-Inr" in "figure 11-9": ["t ⟶ t'"] => "inr t ⟶ inr t'";
    EVariant "E-Variant" in "figure 11-11": ["t ⟶ t'"] => "<l=t> ⟶ <l=t'>, and so for a list, which is a variant of a pair";
    ECase "E-Case" in "figure 11-11": ["t ⟶ t'"] => "case t of … ⟶ case t' of …";
    EFix "E-Fix" in "figure 11-12": ["t ⟶ t'"] => "fix t ⟶ fix t'";
    ERef "E-Ref" in "figure 13-1": ["t ⟶ t'"] => "ref t ⟶ ref t'";
    EDeref "E-Deref" in "figure 13-1": ["t ⟶ t'"] => "!t ⟶ !t'";
    EAssign1 "E-Assign1" in "figure 13-1": ["t ⟶ t'"] => "t := b ⟶ t' := b";
    EAssign2 "E-Assign2" in "figure 13-1": ["t ⟶ t'"] => "v := t ⟶ v := t'";
    ETry "E-Try" in "figure 14-2": ["t ⟶ t'"] => "try t with h ⟶ try t' with h";
    ERaise1 "E-Raise1" in "figure 14-3, as E-Raise": ["t ⟶ t'"] => "raise t ⟶ raise t'";
    EFld "E-Fld" in "figure 20-1": ["t ⟶ t'"] => "fold [T] t ⟶ fold [T] t'";
    EUnfld "E-Unfld" in "figure 20-1": ["t ⟶ t'"] => "unfold [T] t ⟶ unfold [T] t'";
    ETApp "E-TApp" in "figure 23-1": ["t ⟶ t'"] => "t [T] ⟶ t' [T]";
    ETAbs "E-TAbs": ["t ⟶ t'"] => "λX. t ⟶ λX. t'";
    EPack "E-Pack" in "figure 24-1": ["t ⟶ t'"] => "{*S, t} as T ⟶ {*S, t'} as T";
    EUnpack "E-Unpack" in "figure 24-1": ["t ⟶ t'"] => "let {X, x} = t in b ⟶ let {X, x} = t' in b";
    EExtn1 "E-Extn1": ["t ⟶ t'"] => "(t/x)·e ⟶ (t'/x)·e";
    EExtn2 "E-Extn2": ["t ⟶ t'"] => "(a/x)·t ⟶ (a/x)·t'";
    ERestrict "E-Restrict": ["t ⟶ t'"] => "t ∖ l ⟶ t' ∖ l";
    EComp1 "E-Comp1": ["t ⟶ t'"] => "t ∘ e ⟶ t' ∘ e";
    EComp2 "E-Comp2": ["t ⟶ t'"] => "a ∘ t ⟶ a ∘ t'";
    EShared "E-Shared": ["the shared argument s is t", "t ⟶ t'"] => "s ⟶ s, which is now t'";

    // Only on the blackboard, by hand
    Eta "Eta": ["x is not free in t"] => "λx. t x ⟶ t";

    // Weak reduction, from Nishizaki's calculus of environments
    Ass "Ass": [] => "(l ∘ m) ∘ n ⟶ l ∘ (m ∘ n)";
    IdL "IdL": [] => "id ∘ m ⟶ m";
    IdR "IdR": [] => "m ∘ id ⟶ m";
    DExtn "DExtn": [] => "((l/x)·m) ∘ n ⟶ ((l ∘ n)/x)·(m ∘ n)";
    VarRef "VarRef": [] => "x ∘ ((m/x)·n) ⟶ m";
    VarSkip "VarSkip": ["y is not x"] => "y ∘ ((m/x)·n) ⟶ y ∘ n";
    DApp "DApp": [] => "(l m) ∘ n ⟶ (l ∘ n) (m ∘ n)";
    Beta1 "Beta1": [] => "((λx. m) ∘ l) n ⟶ m ∘ ((n/x)·l)";
    Beta2 "Beta2": [] => "(λx. m) n ⟶ m ∘ ((n/x)·id)";
}

/// The premises and the conclusion that are written by hand, where the checker's have a join or a judgement
/// about a pattern.
#[rustfmt::skip]
const DECLARATIVE_FORMS: [(Rule, &[&str], &str); 9] = [
    (Rule::TIf, &["Γ ⊢ c : Bool", "Γ ⊢ a : T", "Γ ⊢ b : T"], "Γ ⊢ if c then a else b : T"),
    (Rule::TAbs, &["Γ, x:S ⊢ t : T"], "Γ ⊢ λx:S. t : S → T"),
    (Rule::TLet, &["Γ ⊢ a : S", "Γ, x:S ⊢ b : T"], "Γ ⊢ let x = a in b : T"),
    (Rule::TLetPoly, &["Γ ⊢ v : S", "Γ, x:∀α. S ⊢ b : T, where α is not in Γ"], "Γ ⊢ let x = v in b : T"),
    (Rule::TCase, &["Γ ⊢ v : <li:Si>", "Γ, xi:Si ⊢ ti : T for each i"], "Γ ⊢ case v of <li=xi> ⇒ ti : T, and so for other patterns"),
    (Rule::TCaseBot, &["Γ ⊢ v : Bot", "Γ, xi:Bot ⊢ ti : T for each i"], "Γ ⊢ case v of <li=xi> ⇒ ti : T"),
    (Rule::TTry, &["Γ ⊢ t : T", "Γ ⊢ h : Exn → T, or T"], "Γ ⊢ try t with h : T"),
    (Rule::TLetWith, &["Γ ⊢ a : S", "Γ ⊢ h : Exn → T, or T", "Γ, x:S ⊢ b : T"], "Γ ⊢ let x = a with h in b : T"),
    (Rule::TError, &[], "Γ ⊢ error : T"),
];

/// The book's names for special cases of our rules.
const OTHER_NAMES: [(&str, Rule); 23] = [
    ("T-Zero", Rule::TNat),
    ("T-Wildcard", Rule::TAbs),
    ("T-Pair", Rule::TRcd),
    ("T-Tuple", Rule::TRcd),
    ("T-Proj1", Rule::TProj),
    ("T-Proj2", Rule::TProj),
    ("T-Nil", Rule::TList),
    ("T-Exn", Rule::TRaise),
    ("Beta", Rule::EAppAbs),
    ("E-Wildcard", Rule::EAppAbs),
    ("E-PairBeta1", Rule::EProjRcd),
    ("E-PairBeta2", Rule::EProjRcd),
    ("E-ProjTuple", Rule::EProjRcd),
    ("E-Proj1", Rule::EProj),
    ("E-Proj2", Rule::EProj),
    ("E-Pair1", Rule::ERcd),
    ("E-Pair2", Rule::ERcd),
    ("E-Tuple", Rule::ERcd),
    ("E-AppErr1", Rule::ERaise),
    ("E-AppErr2", Rule::ERaise),
    ("E-AppRaise1", Rule::ERaise),
    ("E-AppRaise2", Rule::ERaise),
    ("E-RaiseRaise", Rule::ERaise),
];

/// Whether two names are one, in any letter case and with `-` or `_`.
pub fn is_same_rule_name(one: &str, other: &str) -> bool {
    fn letters(name: &str) -> impl Iterator<Item = char> {
        let dashed = name.chars().map(|it| if it == '_' { '-' } else { it });
        dashed.flat_map(char::to_lowercase)
    }
    letters(one).eq(letters(other))
}

impl Rule {
    /// The rule that a person means by a name, and how that name is spelt.
    pub fn named(name: &str) -> Option<(&'static str, Rule)> {
        let own = Rule::ALL.iter().map(|&rule| (rule.name(), rule));
        (own.chain(OTHER_NAMES)).find(|(spelling, _)| is_same_rule_name(spelling, name))
    }

    pub fn card(self) -> &'static Card {
        &CARDS[self as usize]
    }

    /// As `#prove` has it.
    pub fn declarative_card(self) -> Card {
        let card = *self.card();
        match DECLARATIVE_FORMS.iter().find(|(rule, ..)| *rule == self) {
            Some(&(_, premises, conclusion)) => Card {
                premises,
                conclusion,
                ..card
            },
            None => card,
        }
    }

    pub fn name(self) -> &'static str {
        self.card().name
    }

    /// The rule that takes its place when the term that it takes apart has type `Bot`.
    pub fn on_bot(self) -> Rule {
        match self {
            Rule::TApp => Rule::TAppBot,
            Rule::TProj => Rule::TProjBot,
            Rule::TTApp => Rule::TTAppBot,
            Rule::TRestrict => Rule::TRestrictBot,
            Rule::TDeref => Rule::TDerefBot,
            Rule::TAssign => Rule::TAssignBot,
            Rule::TFix => Rule::TFixBot,
            Rule::TCase => Rule::TCaseBot,
            Rule::TUnpack => Rule::TUnpackBot,
            other => other,
        }
    }
}

impl Builtin {
    /// The typing rule of its own, which takes the name together with any argument.
    pub fn rule(self) -> Option<Rule> {
        Some(match self {
            Builtin::Unit => Rule::TUnit,
            Builtin::Succ => Rule::TSucc,
            Builtin::Pred => Rule::TPred,
            Builtin::IsZero => Rule::TIsZero,
            Builtin::TimesFloat | Builtin::Not | Builtin::Div | Builtin::Mod => return None,
            Builtin::Fix => Rule::TFix,
            Builtin::Ref => Rule::TRef,
            Builtin::Raise => Rule::TRaise,
            Builtin::Error => Rule::TError,
            Builtin::Inl => Rule::TInl,
            Builtin::Inr => Rule::TInr,
            Builtin::Id => Rule::TId,
            Builtin::Fold => Rule::TFld,
            Builtin::Unfold => Rule::TUnfld,
        })
    }
}

impl Switch {
    /// The word for it after `#without` or `#unsound`. Most take that of the first rule that they turn off.
    pub fn name(self) -> &'static str {
        let first = CARDS.iter().find(|card| card.switches.contains(&self));
        let name = self.own_name().or(first.map(|card| card.name));
        name.expect("a switch has a name or a rule")
    }

    pub fn named(name: &str) -> Option<Switch> {
        (Self::RULES.iter().copied()).find(|switch| switch.name() == name)
    }

    /// The safeguard that `#unsound name` takes away.
    pub fn against(name: &str) -> Option<Switch> {
        (Self::SAFEGUARDS.iter().copied()).find(|switch| switch.name() == name)
    }
}
