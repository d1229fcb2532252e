namespace CField.Integrators;

/// <summary>The scales of a gas that set its Runge–Kutta steps and the error that each may make.</summary>
/// <param name="Density">n̄, the density of the mean field.</param>
/// <param name="Shift">g·n̄ + ⟨V⟩, which goes into the linear part.</param>
/// <param name="Frequency">
/// ω, the rate at which the gas changes: g·n̄, unless kinetic or potential energy leads.
/// </param>
/// <param name="Horizon">τ, the time after which the error is to be within the tolerance.</param>
internal readonly record struct GasScales(double Density, double Shift, double Frequency, double Horizon)
{
    // ω·τ: about two periods. For the paper's gas that is 2.5 ms.
    private const double HorizonPhase = 13;
    private const double HorizonMilliseconds = 2.5;

    // Steps aim at half the tolerance. Chaos magnifies errors by (ω·τ/13)² more over a longer horizon, up to a limit.
    private const double Margin = 2;
    private const double GreatestGrowth = 30;

    // Errors grow tenfold in about 2.4·τ, and far from equilibrium much faster. One trajectory that is itself the
    // result therefore starts 300 times below the tolerance, and reaches it at 6·τ.
    private const double TenfoldHorizons = 2.4;
    private const double TightenedHorizons = 6;

    // The relative error that stages in single precision make for each radian of ω·t, as measured on thermal fields.
    private const double SingleErrorPerRadian = 3.5e-7;

    /// <summary>The scales of a field that has been measured. They hold no unit of the laboratory.</summary>
    public static GasScales Of(Invariants field, Box box)
    {
        var density = field.LinearDensity(box.Area);
        var meanField = field.Coupling * density;
        double[] rates = [Math.Abs(meanField), field.Kinetic / field.Norm, field.PotentialSpread, box.LowestEnergy()];
        var frequency = rates.Max();
        return new(density, meanField + field.SeenPotential, frequency, HorizonPhase / frequency);
    }

    /// <summary>
    /// The scales of a uniform projected gas, whose tolerance is promised after 2.5 ms for every atom.
    /// </summary>
    public static GasScales OfUniform(Dynamics dynamics, double density)
    {
        var meanField = dynamics.Coupling * density;
        return new(density, meanField, meanField, HorizonMilliseconds / dynamics.Units.Millisecond);
    }

    /// <summary>Bogoliubov's frequency for the greatest ε_k, plus half the range of V.</summary>
    public static double FastestFrequency(double greatestEnergy, double meanField, double potentialRange) =>
        Math.Sqrt(greatestEnergy * (greatestEnergy + 2 * Math.Abs(meanField))) + potentialRange / 2;

    /// <summary>The relative error that is allowed in a unit of time.</summary>
    public double ErrorRate(double tolerance)
    {
        var growth = Math.Clamp(Math.Pow(Frequency * Horizon / HorizonPhase, 2), 1, GreatestGrowth);
        return tolerance / (Margin * growth * Horizon);
    }

    /// <summary>
    /// Whether the round-off of single precision stays within the half of the tolerance that steps leave.
    /// </summary>
    public bool AllowsSingleStages(double tolerance) =>
        SingleErrorPerRadian * Math.Abs(Frequency) * Horizon <= tolerance / Margin;

    /// <summary>The share of that rate which is allowed at a time, where the trajectory itself is the result.</summary>
    public double ShareForOneTrajectory(double time) =>
        Math.Min(1, Math.Pow(10, (time / Horizon - TightenedHorizons) / TenfoldHorizons));
}
