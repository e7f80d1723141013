//! What is said of each of the checker's problems, a family to a module. The function for a problem
//! gives its headline, which says what is wrong in the user's own names. To the report it adds the
//! notes, which say why and what to do, and the fixes.

pub(super) mod blackboard;
mod cases;
pub(super) mod declarations;
mod holes;
mod imports;
mod inference;
mod limits;
mod mismatches;
pub(super) mod misspellings;
mod names;
mod polymorphism;
mod records;
mod recursion;
mod settings;
mod shapes;
mod type_names;
mod warnings;

use lamlens_types::problem::ProblemKind::*;

use super::report::Report;

pub(super) fn describe(report: &mut Report<'_, '_>) -> String {
    match &report.problem.kind {
        UnboundName {
            name,
            nearby,
            environment,
        } => names::unbound(report, name, nearby, environment.as_ref()),
        &SelfReference { binder, is_local } if is_local => recursion::in_let(report, binder),
        &SelfReference { binder, .. } => recursion::in_definition(report, binder),
        &HiddenByEnvironment {
            binder,
            composition,
        } => names::hidden_by_environment(report, binder, composition),
        TypeAsTerm(name) => names::type_as_term(report, name),

        LowerCaseType(name) => type_names::lower_case(report, name),
        VariableInAbbreviation(name) => type_names::variable_in_abbreviation(report, name),
        UndefinedType { name, is_applied } if *is_applied => {
            type_names::undefined_operator(report, name)
        }
        UndefinedType { name, .. } => type_names::undefined(report, name),
        RecursiveAbbreviation { is_applied: true } => type_names::recursive_operator(report),
        RecursiveAbbreviation { is_applied: false } => type_names::recursive_abbreviation(report),
        MisspeltType(meant) => type_names::misspelt(report, meant),
        &RedeclaredType(item) => type_names::redeclared(report, item),

        Mismatch(mismatch) => mismatches::mismatch(report, mismatch),
        WrongShape { wanted, ty, fixed } => {
            shapes::wrong_shape(report, *wanted, ty, fixed.as_ref())
        }

        MissingField {
            label,
            record,
            ty,
            fixed,
        } => records::missing_field(report, label, *record, ty, fixed.as_ref()),
        MissingPatternField { label, ty } => records::missing_in_pattern(report, label, ty),
        &DuplicateLabel { first } => records::duplicate_label(report, first),
        Shadowing { label, older } => records::shadowing(report, label, *older),

        MissingArms(missing) => cases::missing_arms(report, missing),
        &CoveredArm { by } => cases::covered_arm(report, by),
        ImpossibleArm { part, ty } => cases::impossible_arm(report, *part, ty),
        PatternMismatch { pattern, ty } => cases::pattern_mismatch(report, *pattern, ty),
        &DuplicateBinder { first } => names::duplicate_binder(report, first),
        BadVariantTail => cases::bad_tail(report),
        MisplacedTail(name) => cases::misplaced_tail(report, name),

        NotGeneralisable(ty, why) => inference::not_generalisable(report, ty, *why),
        MissingAnnotation { binder, ty } => inference::missing_annotation(report, *binder, ty),

        KindMismatch { ty, kind, wanted } => match wanted {
            Some(wanted) => polymorphism::kind_mismatch(report, ty, kind, wanted),
            None => polymorphism::not_an_operator(report, ty, kind),
        },
        NotContractive(ty) => polymorphism::not_contractive(report, ty),
        OutsideBound { variable, failure } => {
            polymorphism::outside_bound(report, variable, failure)
        }
        EscapingType { binder, ty } => polymorphism::escaping_type(report, *binder, ty),
        MissingTypeArguments(missing) => polymorphism::missing_type_arguments(report, missing),

        &SwitchedOff(switch) => settings::switched_off(report, switch),
        NotTotal => settings::not_total(report),
        NotFirstOrder(ty) => settings::not_first_order(report, ty),
        NeedsTypes => "this construct is about types, and the file is untyped".to_owned(),
        NotInPureCalculus => blackboard::impure(report),
        FreeVariable(name) => blackboard::free_variable(report, name),
        &OtherCalculus(in_force) => settings::second_calculus(report, in_force),
        UnknownDirective(name) => settings::unknown_directive(report, name),
        UnknownArgument { directive } => settings::unknown_argument(report, directive),
        &LateSetting { after, is_repeated } if is_repeated => {
            settings::second_strategy(report, after)
        }
        &LateSetting { after, .. } => settings::late_setting(report, after),
        WrongCalculus { is_untyped: true } => {
            "this directive is about types, and the file is `#untyped`".to_owned()
        }
        WrongCalculus { is_untyped: false } => settings::free_variable(report),
        &NeedsCallByValue {
            strategy,
            definition,
        } => settings::needs_call_by_value(report, strategy, definition),
        NotPure(directive) => settings::not_pure(report, directive),
        OpenExceptionType => settings::open_exception_type(report),
        &LateException(conflict) => settings::late_exception(report, conflict),

        Import(fault) => imports::failed(report, fault),
        ImportedException { import, theirs } => imports::other_exception(report, *import, theirs),

        JoinTop {
            earlier,
            earlier_type,
            ty,
        } => warnings::join_top(report, *earlier, earlier_type, ty),
        &SequenceScope { binder } => warnings::sequence_scope(report, binder),
        &Precedence {
            call,
            repeats_itself,
        } => warnings::precedence(report, repeats_itself.then_some(call)),
        InfixWord => warnings::infix_word(report),
        HiddenDeclaration => declarations::hidden(report),
        &RepeatedAllocation(used) => warnings::repeated_allocation(report, used),
        &UnusedBinding(binder) => warnings::unused_binding(report, binder),

        Hole(hole) => holes::hole(report, hole),
        TypeHole => "this type is still to be written".to_owned(),
        &Limit(limit) => limits::message(limit),
    }
}
