package dev.hoist.symbolic.expressions;

/** What a register or a memory slot holds. Values are immutable; arrays in them are never written once shared. */
public sealed interface Value permits Expr, Compound {}
