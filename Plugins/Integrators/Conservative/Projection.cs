namespace CField.Integrators;

/// <summary>
/// Moves a field by the shortest way back to a given N_C and E_C: c → (1 + a)·c + b·d. Here d = Hc − μc, with
/// μ = ⟨c, Hc⟩/N_C, is the part of the energy's gradient that leaves N_C alone. It always works in double precision.
/// </summary>
internal sealed class Projection : IDisposable
{
    private const double RoundOff = 1e-13;

    // Relative changes of a mode: the most in one Newton step, and one after which no further step is needed.
    private const double GreatestChange = 0.1;
    private const double LinearChange = 1e-3;
    private const int MostPasses = 4;

    private readonly CubicTerm<double> term;
    private readonly FieldMeter<double> meter;
    private readonly ArraySegment<double> packed;
    private readonly double greatestEnergy;

    public Projection(Dynamics dynamics)
    {
        term = new(dynamics);
        meter = new(dynamics, term);
        packed = term.NewVector();
        greatestEnergy = dynamics.Basis.GreatestEnergy();
    }

    /// <exception cref="StepFailedException">The field is not finite.</exception>
    public Invariants Measure(Complex[] amplitudes, double time)
    {
        term.Pack(amplitudes, packed);
        return meter.Measure(packed, time).Finite();
    }

    /// <summary>
    /// Corrects the amplitudes, and gives their invariants from before. Without an energy it only rescales.
    /// </summary>
    public Invariants Restore(Complex[] amplitudes, double time, double norm, double? energy)
    {
        var before = Measure(amplitudes, time);
        var change = Correct(before, time, norm, energy);
        for (var pass = 1; pass < MostPasses && change > LinearChange; pass++)
        {
            change = Correct(meter.Measure(packed, time).Finite(), time, norm, energy);
        }

        term.Unpack(packed, amplitudes);
        return before;
    }

    public (double Least, double Greatest) PotentialRange(double time) => term.PotentialRange(time);

    public void Dispose() => term.Dispose();

    // One Newton step, on the field just measured. It gives the greatest relative change that a mode can have had.
    private double Correct(Invariants now, double time, double norm, double? energy)
    {
        var square = Gradient(now);
        var ratio = norm / now.Norm;
        var rescaled = ratio * (now.Kinetic + now.Potential) + ratio * ratio * now.Coupling / 2 * now.Quartic;
        var missing = energy - rescaled ?? 0;

        // In a stationary state d vanishes, and N_C alone fixes E_C. The threshold and the limit keep round-off from
        // being blown up there.
        double change = 0;
        double b = 0;
        if (square > 0 && Math.Abs(missing) > RoundOff * now.EnergyScale)
        {
            var local = 3 * Math.Abs(now.Coupling) * now.SeenDensity + term.PotentialRange(time).Width();
            var stiffness = greatestEnergy + local;
            change = Math.Clamp(missing / (2 * square) * stiffness, -GreatestChange, GreatestChange);
            b = change / stiffness;
        }

        Span<double> c = packed;
        Span<double> d = meter.Cubic;
        var scale = Math.Sqrt(norm / (now.Norm + b * b * square));
        for (var i = 0; i < c.Length; i++)
        {
            c[i] = scale * (c[i] + b * d[i]);
        }

        return Math.Abs(change);
    }

    // Writes d over the meter's cubic term, and gives |d|².
    private double Gradient(Invariants now)
    {
        ReadOnlySpan<double> c = packed;
        ReadOnlySpan<double> epsilon = meter.Energies;
        ReadOnlySpan<double> potential = meter.Potential;
        Span<double> d = meter.Cubic;
        var mu = (now.Kinetic + now.Potential + now.Coupling * now.Quartic) / now.Norm;
        double square = 0;
        for (var i = 0; i < c.Length; i++)
        {
            d[i] = (epsilon[i] - mu) * c[i] + now.Coupling * d[i] + (potential.IsEmpty ? 0 : potential[i]);
            square += d[i] * d[i];
        }

        return square;
    }
}
