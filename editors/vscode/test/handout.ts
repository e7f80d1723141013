// The worksheet that is filled in, in VS Code and in the playground.

export const HANDOUT = `#question "Doubling" 2;
double : Nat → Nat = ⟦?⟧;
double 21;                       //= 42

#question "Types" 3;
twice = λf. λx. f (f x);         //: [| ? |]
succ true;                       //: ⟦?⟧
#prove ⊢ succ 0 : Nat by ⟦?⟧;
`;
