namespace CField;

/// <summary>
/// E = ∫ e(n, x, y, t) d²x. By default it is taken to depend on the place, and not on the time.
/// </summary>
/// <param name="OnGrid">Prepares e for the sites of one lattice. One thread uses the result.</param>
public sealed record LocalTerm(Func<PotentialPoints, LocalEnergy> OnGrid)
    : EquationTerm(Symmetries.Translation | Symmetries.Isotropy | Symmetries.Scale)
{
    /// <summary>A term that is the same everywhere, from e(n) in nK/µm² and ∂e/∂n in nK, with n in 1/µm².</summary>
    public static LocalTerm Of(Func<double, (double Energy, double Potential)> ofDensity) =>
        Of((n, _, _) => ofDensity(n)) with
        {
            Breaks = Symmetries.Scale,
        };

    /// <summary>The same from n, x and y.</summary>
    public static LocalTerm Of(Func<double, double, double, (double Energy, double Potential)> ofDensityAndPlace) =>
        new(sites =>
            (density, _, potential, energy) =>
            {
                for (var i = 0; i < density.Length; i++)
                {
                    var (row, column) = Math.DivRem(i, sites.X.Length);
                    (var atSite, potential[i]) = ofDensityAndPlace(density[i], sites.X[column], sites.Y[row]);
                    if (!energy.IsEmpty)
                    {
                        energy[i] = atSite;
                    }
                }
            }
        );
}

/// <summary>Evaluates a <see cref="LocalTerm"/> at every site, row after row.</summary>
/// <param name="density">n in 1/µm².</param>
/// <param name="time">t in ms.</param>
/// <param name="potential">Receives ∂e/∂n in nK.</param>
/// <param name="energy">Receives e in nK/µm², unless it is empty.</param>
public delegate void LocalEnergy(
    ReadOnlySpan<double> density,
    double time,
    Span<double> potential,
    Span<double> energy
);
