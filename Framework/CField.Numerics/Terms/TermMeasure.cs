namespace CField.Numerics;

/// <summary>What an equation's further terms amount to in one field, in working units.</summary>
/// <param name="Energy">Their energy.</param>
/// <param name="Frequency">What they add to the fastest frequency, which sets a time step.</param>
/// <param name="Attraction">The depth of the deepest well that the gas digs for itself, with g; 0 if none.</param>
public readonly record struct TermMeasure(double Energy, double Frequency, double Attraction);

/// <summary>
/// The parts from which a <see cref="TermMeasure"/> is made. Arrays are null where no term gives them.
/// </summary>
internal sealed class TermSums
{
    /// <summary>
    /// A step may lose this share of the atoms at a site for each radian that the fastest mode turns.
    /// </summary>
    public const double LossPerRadian = 0.25;

    /// <summary>The energy of the density terms, and E − Re⟨ψ|F⟩ of those that depend on the phase.</summary>
    public double Energy { get; set; }

    /// <summary>The fastest frequency of the terms that are no potentials.</summary>
    public double Fastest { get; set; }

    /// <summary>Φ of the pair terms.</summary>
    public double[]? Pairs { get; set; }

    /// <summary>U of the density terms.</summary>
    public double[]? Local { get; set; }

    /// <summary>The same at n = 0, which acts as an external potential.</summary>
    public double[]? InVacuum { get; set; }

    /// <summary>The measure, with E − Re⟨ψ|F⟩ as its energy.</summary>
    public TermMeasure Summary(Dynamics dynamics, double[] density, double time)
    {
        var basis = dynamics.Basis;
        var coupling = dynamics.CouplingAt?.Invoke(time) ?? dynamics.Coupling;
        var (atoms, work, squares, attraction, greatest, outer) = (0.0, 0.0, 0.0, 0.0, 0.0, 0.0);
        for (var i = 0; i < density.Length; i++)
        {
            var (n, pair, local, external) = (density[i], Pairs?[i] ?? 0, Local?[i] ?? 0, InVacuum?[i] ?? 0);
            var meanField = pair + local - external;
            atoms += n;
            work += n * (pair / 2 + local);
            squares += n * meanField * meanField;
            attraction = Math.Max(attraction, -(meanField + coupling * n));
            greatest = Math.Max(greatest, Math.Abs(meanField));
            outer = Math.Max(outer, Math.Abs(external));
        }

        // Ω·(x·k_y − y·k_x) is greatest in the corners of the box and of the zone.
        var (width, height) = basis.Box;
        var corner = Math.PI * (basis.MaxY * width / height + basis.MaxX * height / width);
        var rotation = Math.Abs(dynamics.Terms.Rotation(dynamics.Units, time)) * corner;

        // Sound is as fast as the mean field that an atom sees, and no site may turn by much more than a radian.
        var seen = atoms > 0 ? Math.Sqrt(squares / atoms) : 0;
        var frequency = Math.Max(2 * seen, greatest) + outer + rotation + Fastest;
        return new(Energy - work * basis.Box.Area / density.Length, frequency, attraction);
    }
}
