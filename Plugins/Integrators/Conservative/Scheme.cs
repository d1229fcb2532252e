namespace CField.Integrators;

/// <summary>A Runge–Kutta scheme, and what step control has to know of it.</summary>
/// <param name="Tableau">The coefficients.</param>
/// <param name="Order">The order of the result.</param>
/// <param name="MeanField">Whether the mean field goes into the linear part.</param>
/// <param name="Calibration">The true error of a step over the extrapolated one, as measured on thermal fields.</param>
/// <param name="GreatestPhaseStep">
/// The greatest angle through which the fastest Bogoliubov mode may turn in a step, so that empty modes stay empty.
/// </param>
/// <param name="TypicalPhaseStep">That angle for a thermal field at the default tolerance.</param>
internal sealed record Scheme(
    ButcherTableau Tableau,
    int Order,
    bool MeanField,
    double Calibration,
    double GreatestPhaseStep,
    double TypicalPhaseStep
)
{
    public static Scheme EighthOrder { get; } =
        new(
            Tableaux.EighthOrder,
            8,
            MeanField: true,
            Calibration: 0.024,
            GreatestPhaseStep: 1.8,
            TypicalPhaseStep: 1.6
        );

    public static Scheme Classic { get; } =
        new(Tableaux.Classic, 4, MeanField: false, Calibration: 5, GreatestPhaseStep: 0.5, TypicalPhaseStep: 0.055);

    /// <summary>
    /// A step's relative error, from that of its embedded result and the angle through which it turns the mean field.
    /// The embedded orders are 6 and 3, so for both schemes the true error per radian goes as the embedded one to the
    /// power 4/3.
    /// </summary>
    public double Error(double embedded, double turn) =>
        embedded == 0 ? 0 : Calibration * embedded * Math.Cbrt(embedded / Math.Abs(turn));
}
