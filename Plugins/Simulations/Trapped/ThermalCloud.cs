namespace CField.Simulations;

/// <summary>
/// The I-region point by point: n_I(x) is that of a uniform gas with the gap Δ(x) = V + 2g·(n_C + n_I) − μ. Terms add
/// their direct field and their exchange to the gap, and a turning frame takes Ω²r²/2 from it. All is in working units.
/// </summary>
internal sealed class ThermalCloud
{
    // The terms' fields hardly move the I-region, so a few rounds settle them.
    private const int Rounds = 4;

    private readonly Dynamics dynamics;
    private readonly AxialLevels? axial;
    private readonly IRegionTable table;
    private readonly Func<Grid<double>, DriftingZone?> zoneOf;

    /// <summary>Prepares for an equation, and for c-field densities up to about a peak.</summary>
    public ThermalCloud(
        ILocalIRegionModel model,
        Dynamics dynamics,
        double temperature,
        AxialLevels? axial,
        double peak
    )
    {
        (this.dynamics, this.axial) = (dynamics, axial);
        table = new(model, dynamics, temperature, peak);
        var rotation = dynamics.Terms.Rotation(dynamics.Units);
        zoneOf = sites => rotation == 0 ? null : new(model, sites, temperature, rotation);
    }

    /// <summary>The thermal atoms at every point, beside a mean c-field density.</summary>
    public ThermalAtoms[] In(Grid<double> potential, double[] cField, double mu) =>
        dynamics.Terms.Count == 0
            ? [.. cField.Zip(potential.Values, (density, energy) => Beside(density, mu - energy, 0))]
            : WithTerms(potential, cField, mu);

    /// <summary>n_I where the total density is known, and not the c-field's.</summary>
    public double InGasOf(double density, double localMu, double coupling) =>
        table.Near(Math.Max(0, 2 * coupling * density - localMu));

    private ThermalAtoms[] WithTerms(Grid<double> potential, double[] cField, double mu)
    {
        var (units, terms) = (dynamics.Units, dynamics.Terms);
        var points = PotentialPoints.OfGrid(potential.Box, potential.Columns, potential.Rows, 0, units);
        var (local, slope) = new TermMeanField(terms, points).OnFastAtoms(cField);
        var direct = TermMeanField.OfPairs(dynamics, cField);
        var (contact, rotation) = (terms.Interaction(units)?.Invoke(0, 0) ?? 0, terms.Rotation(units));

        var atoms = new ThermalAtoms[cField.Length];
        var (own, zone) = (new double[cField.Length], zoneOf(potential));
        for (var round = 0; round < Rounds; round++)
        {
            for (var i = 0; i < atoms.Length; i++)
            {
                var speed = rotation * double.Hypot(points.X[i % potential.Columns], points.Y[i / potential.Columns]);
                var ofTerms = local[i] + direct[i] + contact * cField[i] + own[i] - speed * speed / 2;
                var drift = round == 0 ? 0 : zone?.At(i, atoms[i].Gap).Density ?? 0;
                atoms[i] = Beside(cField[i], mu - potential.Values[i] - ofTerms, drift);
            }

            // The thermal atoms' own field, which they and the c-field feel alike.
            var pairs = TermMeanField.OfPairs(dynamics, Array.ConvertAll(atoms, point => point.Density));
            own = [.. atoms.Select((point, i) => slope[i] * point.IRegion + pairs[i] + point.Exchange)];
        }

        return [.. atoms.Select((point, i) => point with { MeanField = point.MeanField + own[i] })];
    }

    // The thermal atoms at a local μ − V, with those that their drift adds.
    private ThermalAtoms Beside(double cField, double localMu, double drift)
    {
        var coupling = dynamics.Coupling;
        var lowest = table.Solve(2 * coupling * cField - localMu, cField, drift);
        if (axial is null)
        {
            return lowest;
        }

        // The levels hardly move each other, so one exchange settles them.
        var excited = axial.At(localMu, cField + lowest.IRegion);
        lowest = table.Solve(2 * coupling * cField + excited.MeanField - localMu, cField, drift);
        excited = axial.At(localMu, cField + lowest.IRegion);
        return lowest with { Axial = excited.Density, MeanField = lowest.MeanField + excited.MeanField };
    }
}

/// <summary>The atoms outside the c-field at one point.</summary>
/// <param name="IRegion">n_I, in the lowest axial level.</param>
/// <param name="Axial">The density in the excited axial levels.</param>
/// <param name="MeanField">What both add to the c-field's potential.</param>
internal readonly record struct ThermalAtoms(double IRegion, double Axial, double MeanField)
{
    /// <summary>Δ.</summary>
    public double Gap { get; init; }

    /// <summary>Σ U(k)·n_I(k) of the pair terms.</summary>
    public double Exchange { get; init; }

    public double Density => IRegion + Axial;
}
