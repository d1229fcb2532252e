using System.Runtime.CompilerServices;

namespace CField.Numerics;

/// <summary>
/// One term of a distribution in phase space: Weights(x)·Occupation(ε_k, whether k is in the c-field).
/// </summary>
/// <param name="Weights">On a grid whose middle is that of the box.</param>
/// <param name="Occupation">Atoms in a mode.</param>
/// <param name="Density">∫ Occupation d²k/(2π)².</param>
public sealed record PhaseSpaceLayer(Grid<double> Weights, Func<double, bool, double> Occupation, double Density)
{
    /// <summary>∫ ε_k·Occupation d²k/(2π)².</summary>
    internal double KineticEnergy { get; init; }
}

/// <summary>
/// The atoms that make a c-field into the whole gas. In the box they are the I-region, which holds
///     f(x, k) = Bose(ε_k + Δ(x)) − T/(ε_k + Δ(x)) inside the c-field's modes, and Bose(ε_k + Δ(x)) beyond them,
/// with Δ = V + 2g·n − μ. Outside the box they are a Hartree-Fock gas. Both stay as they were in equilibrium.
/// <see cref="TrapViews.TotalDensity"/> and <see cref="WholeGasViews"/> add them to a sample. Units are working ones.
/// </summary>
public sealed class WholeGas
{
    // A uniform gas has Δ ≥ g·n. This floor, in units of T, only guards against noise in n(x).
    private const double LeastGap = 1e-4;

    // f is smooth in Δ, so a polynomial through a few values of Δ stands for all of them.
    private const int GapNodes = 8;

    private static readonly ConditionalWeakTable<object, WholeGas> Known = [];

    private readonly Gas gas;
    private readonly ILocalIRegionModel model;
    private readonly Lazy<Surroundings?> surroundings;
    private readonly ColdGas? cold;
    private readonly Lazy<double> depletion;
    private readonly Lazy<(double, double)> turning;
    private readonly Lazy<List<(double Area, PhaseSpaceLayer Layer)>> totals;

    private WholeGas(Gas gas, StepInput? source)
    {
        this.gas = gas;
        model = source?.Method<ILocalIRegionModel>() ?? Matched;
        surroundings = new(() => Surroundings.Of(gas, source));
        totals = new(Totals);
        turning = new(InTurningFrame);
        cold = ColdGas.Of(gas);
        depletion = new(() => cold?.Depletion ?? 0);
    }

    /// <summary>Bose less classical atoms, mode by mode, for a gas whose source names no I-region model.</summary>
    public static ILocalIRegionModel Matched { get; } = new BoseGas();

    /// <summary>The atoms outside the box; null if there are none.</summary>
    public Surroundings? Outside => surroundings.Value;

    /// <summary>Whether the gas is more than its field.</summary>
    public bool HasIRegion =>
        gas is { Temperature: > 0, ChemicalPotential: not null, Coupling: not null }
        && (gas.Lattice is not null || gas.Cutoff is not null)
        && double.IsFinite(gas.IRegionDensity)
        && gas.IRegionDensity != 0;

    /// <summary>
    /// The kinetic energy of these atoms, in the box and outside it, in the frame in which they rest.
    /// </summary>
    public double KineticEnergy => totals.Value.Sum(part => part.Area * part.Layer.KineticEnergy);

    /// <summary>
    /// Their L_z, and what their drift adds to that energy, if the gas is in equilibrium in a turning frame.
    /// </summary>
    public (double AngularMomentum, double Energy) Turning => turning.Value;

    private double Temperature => gas.Temperature!.Value;

    /// <summary>What a source's fields lack.</summary>
    public static WholeGas Of(StepInput source) => Known.GetValue(source, _ => Find(source));

    /// <summary>What a sample's field lacks.</summary>
    public static WholeGas Of(Sample sample) =>
        sample.Source is { } source && Of(source) is var settled && HasSameIRegion(settled.gas, sample.Gas)
            ? settled
            : Known.GetValue(sample.Gas, _ => new(sample.Gas, sample.Source));

    /// <summary>Δ(x) of a trapped gas whose mean densities are known; else null.</summary>
    public static Grid<double>? Gaps(Gas gas)
    {
        if (
            gas is not { Temperature: > 0 and var t, ChemicalPotential: { } mu, Coupling: { } g }
            || gas.Cloud is not { CFieldDensity: { } cField, IRegionDensity: { } iRegion, Potential: var potential }
        )
        {
            return null;
        }

        double Plain(double v, int i) => v + 2 * g * (cField.Values[i] + iRegion.Values[i]) - mu;
        double Gap(double v, int i) => Math.Max(gas.Cloud.Gap?.Values[i] ?? Plain(v, i), LeastGap * t);
        return potential with { Values = [.. potential.Values.Select(Gap)] };
    }

    /// <summary>The I-region in the box. Its layers add up to n_I(x).</summary>
    public IReadOnlyList<PhaseSpaceLayer> Inside()
    {
        if (!HasIRegion)
        {
            return [];
        }

        var basis = gas.Basis()!;
        var (columns, rows) = basis.ModelGrid();
        var ones = new Grid<double>(gas.Box, columns, rows, new double[columns * rows]).Map(_ => 1.0);
        var layers = Gaps(gas) is { } gaps ? InTrap(basis, gaps) : [Uniform(basis, ones)];
        layers.AddRange(
            gas.Terms.Interaction(gas.Units) is { } interaction ? [OfExchange(basis, ones, interaction)] : []
        );

        // What is left of n_I, as in excited axial levels, is a Boltzmann gas.
        var density = gas.Cloud?.IRegionDensity ?? ones.Map(_ => gas.IRegionDensity);
        double Rest(double n, int i) => n - layers.Sum(layer => layer.Weights.Values[i] * layer.Density);
        var rest = density with { Values = [.. density.Values.Select(Rest)] };
        var t = Temperature;
        return [.. layers, new(rest, (energy, _) => 2 * Math.PI / t * Math.Exp(-energy / t), 1) { KineticEnergy = t }];
    }

    /// <summary>What these atoms, in the box and outside it, add to n(k), in µm².</summary>
    public double MomentumDensity(double waveNumber, bool inCField)
    {
        gas.Require(Assumptions.FreeDispersion);
        var thermal = totals.Value.Sum(part =>
            part.Area * part.Layer.Occupation(waveNumber * waveNumber / 2, inCField)
        );
        var paired = waveNumber == 0 ? -depletion.Value * gas.Box.Area : cold?.Occupation(waveNumber, inCField) ?? 0;
        return (thermal + paired * gas.Box.Area) / (4 * Math.PI * Math.PI);
    }

    /// <summary>
    /// The classical atoms at the zone's edge, for a unit of area at each site of a trapped lattice gas; else null.
    /// They follow any slow flow as a normal fluid does, but carry no current that shows it.
    /// </summary>
    public static Grid<double>? EdgeDensity(Gas gas)
    {
        if (gas.Lattice is not { } sites || Gaps(gas) is not { } gaps)
        {
            return null;
        }

        gas.Require(Assumptions.FreeDispersion);

        // The mean of T/(ε + Δ) along an edge. A derivative leaves that edge out, which adds its own fluctuations.
        var (t, kx, ky) = (gas.Temperature!.Value, Math.PI / gaps.Dx, Math.PI / gaps.Dy);
        double Along(double gap, double across, double along, int count)
        {
            var least = Math.Sqrt(across * across + 2 * gap);
            var mean = 2 * t * Math.Atan(along / least) / (along * least);
            return mean * (1 + across * across * mean / (t * count));
        }

        return gaps.Map(gap =>
            (Along(gap, kx, ky, sites.Columns) + Along(gap, ky, kx, sites.Rows)) / (2 * gaps.Dx * gaps.Dy)
        );
    }

    /// <summary>Chebyshev's nodes over the range of a grid, each with its Lagrange polynomial on that grid.</summary>
    internal static List<(double Node, Grid<double> Weights)> Interpolation(Grid<double> variable, int count)
    {
        var (low, high) = (variable.Values.Min(), variable.Values.Max());
        count = high - low > 1e-9 ? count : 1;
        double NodeAt(int i) => double.Lerp(low, high, (1 + double.CosPi((i + 0.5) / count)) / 2);
        double[] nodes = [.. Enumerable.Range(0, count).Select(NodeAt)];
        double Polynomial(double node, double x)
        {
            var product = 1.0;
            foreach (var other in nodes)
            {
                product *= other == node ? 1 : (x - other) / (node - other);
            }

            return product;
        }

        return [.. nodes.Select(node => (node, variable.Map(x => Polynomial(node, x))))];
    }

    private static bool HasSameIRegion(Gas a, Gas b) => a.Box == b.Box && a.IRegionDensity.Equals(b.IRegionDensity);

    // An experiment may change g, V and μ, while its I-region stays that of the equilibrium that it started from.
    private static WholeGas Find(StepInput source)
    {
        var gas = source.Gas ?? throw new NotApplicableException("it needs a gas");
        return source.Upstream is [{ Gas: { } earlier } start] && HasSameIRegion(earlier, gas)
            ? Of(start)
            : new(gas, source);
    }

    private List<PhaseSpaceLayer> InTrap(ModeBasis basis, Grid<double> gaps)
    {
        var modes = new IRegionModes(model, basis, Temperature);
        return Interpolation(gaps.Map(gap => Math.Log(1 + gap / Temperature)), GapNodes)
            .ConvertAll(part => Layer(model, modes, Temperature * (Math.Exp(part.Node) - 1), part.Weights));
    }

    private PhaseSpaceLayer Uniform(ModeBasis basis, Grid<double> ones)
    {
        var gap = new UniformTerms(gas).MeanField(gas.CFieldDensity ?? 0) - gas.ChemicalPotential!.Value;
        PhaseSpaceLayer By(ILocalIRegionModel rule) => Layer(rule, new(rule, basis, Temperature), gap, ones);

        // Under a circular cutoff, a model may leave the c-field's own modes as they are. Its n_I tells.
        PhaseSpaceLayer[] candidates = basis.IsLattice ? [By(model)] : [By(model), By(new BoseGas(matched: false))];
        return candidates.MinBy(layer => Math.Abs(layer.Density - gas.IRegionDensity))!;
    }

    // Pair terms add n_C·(U(k) − U(0)) to the gap. That changes f in proportion to n_C, as it does for a typical atom.
    private PhaseSpaceLayer OfExchange(ModeBasis basis, Grid<double> ones, Func<double, double, double> interaction)
    {
        var (t, cField) = (Temperature, gas.Cloud?.CFieldDensity ?? ones.Map(_ => gas.CFieldDensity ?? 0));
        double Typical(Grid<double> grid) =>
            grid.Values.Zip(cField.Values, (value, n) => value * n * n).Sum() / cField.Values.Sum(n => n * n);
        var density = Typical(cField);
        var gap = Gaps(gas) is { } gaps
            ? Typical(gaps)
            : new UniformTerms(gas).MeanField(density) - gas.ChemicalPotential!.Value;
        double Occupation(double energy, bool inCField)
        {
            var k = Math.Sqrt(2 * energy);
            var shift = density * ((interaction(k, 0) + interaction(0, k)) / 2 - interaction(0, 0));
            return (
                    model.ExtraOccupation((energy + gap + shift) / t, inCField)
                    - model.ExtraOccupation((energy + gap) / t, inCField)
                ) / density;
        }

        var modes = new IRegionModes(model, basis, t, interaction);
        var changes = modes
            .Spectrum(density, gap)
            .Zip(modes.Spectrum(gap), (with, without) =>
                (with.WaveNumber, Atoms: (with.Density - without.Density) / density)
            )
            .ToList();
        return new(cField, Occupation, changes.Sum(ring => ring.Atoms))
        {
            KineticEnergy = changes.Sum(ring => ring.Atoms * ring.WaveNumber * ring.WaveNumber / 2),
        };
    }

    private (double, double) InTurningFrame()
    {
        if (gas.Terms.Rotation(gas.Units) is not (not 0 and var rotation) || Gaps(gas) is not { } gaps)
        {
            return (0, 0);
        }

        var zone = new DriftingZone(model, gaps, Temperature, rotation);
        var inertia = Outside is { } outside ? outside.Atoms * (outside.MeanSquare.X + outside.MeanSquare.Y) : 0;
        var (momentum, energy, cell) = (rotation * inertia, rotation * rotation * inertia / 2, gaps.Dx * gaps.Dy);
        foreach (var (site, gap) in gaps.Values.Index())
        {
            // The atoms that the drift adds lie at the energy −Δ in its frame, where the layers took them at T.
            var (density, current) = zone.At(site, gap);
            var speed =
                Math.Abs(rotation)
                * double.Hypot(
                    (site % gaps.Columns - gaps.Columns / 2.0) * gaps.Dx,
                    (site / gaps.Columns - gaps.Rows / 2.0) * gaps.Dy
                );
            var carried = speed * gas.Cloud!.IRegionDensity!.Values[site];
            momentum += speed * (carried + current) / rotation * cell;
            energy += (speed * (carried / 2 + current) - density * (gap + Temperature)) * cell;
        }

        return (momentum, energy);
    }

    private PhaseSpaceLayer Layer(ILocalIRegionModel rule, IRegionModes modes, double gap, Grid<double> weights)
    {
        var t = Temperature;
        return new(
            weights,
            (energy, inCField) => rule.ExtraOccupation((energy + gap) / t, inCField),
            modes.Density(gap)
        )
        {
            KineticEnergy = modes.KineticEnergy(gap),
        };
    }

    // Each layer by the integral of its weights, which are then let go.
    private List<(double, PhaseSpaceLayer)> Totals() =>
        [
            .. from layer in Inside().Concat(Outside?.Layers(Outside.Reach, 128, 128) ?? [])
            let weights = layer.Weights
            select (
                weights.Values.Sum() * weights.Dx * weights.Dy,
                layer with
                {
                    Weights = new(weights.Box, 0, 0, []),
                }
            ),
        ];
}
