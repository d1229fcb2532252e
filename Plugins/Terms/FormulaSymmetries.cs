namespace CField.Terms;

internal static class FormulaSymmetries
{
    /// <summary>What a formula breaks by naming the place or the time.</summary>
    public static Symmetries Breaks(this Formula formula) =>
        (formula.Uses("x") || formula.Uses("y") ? Symmetries.Translation | Symmetries.Isotropy : Symmetries.None)
        | (formula.Uses("t") ? Symmetries.Time : Symmetries.None);
}
