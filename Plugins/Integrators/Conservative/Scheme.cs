namespace CField.Integrators;

/// <summary>A Runge–Kutta scheme, and what step control has to know of it.</summary>
/// <param name="Tableau">The coefficients.</param>
/// <param name="Order">The order of the result.</param>
/// <param name="MeanField">Whether the mean field goes into the linear part.</param>
/// <param name="Calibration">The true error of a step over the extrapolated one, as measured on thermal fields.</param>
/// <param name="LongestTurn">The greatest angle through which the fastest Bogoliubov mode may turn in a step, so that empty modes stay empty.</param>
/// <param name="TypicalTurn">That angle for a thermal field at the default tolerance.</param>
internal sealed record Scheme(ButcherTableau Tableau, int Order, bool MeanField, double Calibration, double LongestTurn, double TypicalTurn)
{
    public static Scheme DormandPrince { get; } = new(Tableaux.DormandPrince, 8, MeanField: true, Calibration: 0.5, LongestTurn: 1.5, TypicalTurn: 1.2);

    public static Scheme Classic { get; } = new(Tableaux.Classic, 4, MeanField: false, Calibration: 1.8, LongestTurn: 0.5, TypicalTurn: 0.04);

    /// <summary>Extrapolates from the two embedded results, both of lower order, to the error of the result itself.</summary>
    public double Error((double Fine, double Coarse) errors) =>
        errors.Fine == 0 ? 0 : Calibration * errors.Fine * errors.Fine / double.Hypot(errors.Fine, errors.Coarse / 10);
}
