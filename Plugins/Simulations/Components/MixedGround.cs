using System.Numerics;
using static System.FormattableString;

namespace CField.Simulations;

/// <summary>The box, the lattice and the starts for a mixture's ground state, and what is said of it.</summary>
internal sealed class MixedGround
{
    // At this residual the energies of different arrangements are told apart.
    private const double RoughTolerance = 1e-3;

    // Shares of the peak density.
    private const double DenseEdge = 1e-4;

    private readonly Mixture mixture;
    private readonly ColdCloud[] clouds;

    public MixedGround(GasDescription gas)
    {
        mixture = new(gas);
        if (mixture.Pools.TrueForAll(pool => pool.Atoms == 0))
        {
            throw new InputException("no component has any atoms", "components");
        }

        var box = mixture.BoxFor((alone, _) => ColdCloud.Of(alone).Box);
        clouds = [.. mixture.Parts.Select((_, a) => ColdCloud.Of(mixture.Likeness(a, box)))];
        Resolution = clouds.MaxBy(cloud => cloud.Resolution.Modes)!.Resolution;
    }

    public Resolution Resolution { get; }

    public IReadOnlyList<EquationTerm> Terms => mixture.Terms;

    public Gas RoughGas => mixture.GasOf(clouds.Select((_, a) => Rough(a)));

    private ModeBasis Basis => field ??= Resolution.Basis();

    private double Depth => clouds.Select((cloud, a) => mixture.Pace(a) * cloud.Depth).Max();

    public ModeField Find(double tolerance, Action<double> progress)
    {
        using var descent = Descent();
        ModeField[] guesses = [.. clouds.Select(cloud => cloud.FirstGuess(Basis))];
        var (columns, rows) = Basis.ModelGrid();
        ModeField Start(Func<int, double, double, double> weight)
        {
            Complex[] Shaped(ModeField guess, int a)
            {
                var psi = guess.ToGrid(columns, rows);
                double At(int site) =>
                    weight(a, 2 * Math.PI * (site % columns) / columns, 2 * Math.PI * (site / columns) / rows);
                return (psi with { Values = [.. psi.Values.Select((value, site) => value * At(site))] })
                    .ToModes(Basis)
                    .Amplitudes;
            }

            return new(Basis.ForComponents(mixture.Count), [.. guesses.SelectMany(Shaped)]);
        }

        // Components that separate may lie side by side, or with any one in the middle.
        var start = Start((_, _, _) => 1);
        if (mixture.Separating.Any())
        {
            double Side(int a, double angle) => 1 + 0.9 * Math.Sin(angle + 2 * Math.PI * a / mixture.Count);
            ModeField[] starts =
            [
                Start((a, x, _) => Side(a, x)),
                Start((a, _, y) => Side(a, y)),
                .. clouds.Select(
                    (_, core) => Start((a, x, y) => 1 + (a == core ? -0.45 : 0.45) * (Math.Cos(x) + Math.Cos(y)))
                ),
            ];
            var found = starts.Select(one => descent.Run(one, Math.Max(tolerance, RoughTolerance), _ => progress(0)));
            start = start with { Amplitudes = found.MinBy(descent.Lowered)!.Field };
        }

        return start with
        {
            Amplitudes = descent.Run(start, tolerance, progress).Field,
        };
    }

    public StepResult Describe(ModeField field)
    {
        using var descent = Descent();
        var (state, (columns, rows), nanokelvin) = (
            descent.At(field.Amplitudes),
            Basis.ModelGrid(),
            mixture.Units.Nanokelvin
        );
        double Mu(int a) => state.MuOfPools[mixture.Pools.FindIndex(pool => pool.Members.Contains(a))];
        var densities = clouds
            .Select((_, a) => field.Component(a).ToGrid(columns, rows).Map(psi => FieldEnergy.Dot(psi, psi)))
            .ToList();
        double[] atoms = [.. clouds.Select((_, a) => field.Component(a).Norm())];
        Gas Component(ColdCloud cloud, int a) =>
            Rough(a) with
            {
                ChemicalPotential =
                    atoms[a] > 0 ? Mu(a) / mixture.Pace(a) : Mu(Array.IndexOf(atoms, atoms.Max())) / mixture.Pace(a),
                CFieldDensity = atoms[a] / Basis.Box.Area,
                Cloud = mixture.IsUniform
                    ? null
                    : new(TrapOf(a).On(Basis.Box, columns, rows))
                    {
                        CFieldDensity = densities[a],
                        Ceiling = cloud.Trap?.Ceiling,
                    },
            };

        var result = new StepResult { Gas = mixture.GasOf(clouds.Select(Component)) };
        result.Add(Quantities.BoxSide, Basis.Box.Width);
        Resolution.Describe(result);
        result.Add("modes", Basis.Count).Add(Quantities.Atoms, atoms.Sum());
        result.Add("E_per_atom [nK]", state.Energy / atoms.Sum() * nanokelvin).Add("residual", state.Residual);
        mixture.Describe(
            result,
            (Quantities.Atoms, atoms.Select(number => (Estimate)number)),
            (
                Quantities.ChemicalPotential,
                atoms.Select((number, a) => number > 0 ? Mu(a) * nanokelvin : Estimate.None("the component is empty"))
            )
        );
        foreach (var (a, density) in densities.Index())
        {
            var edge =
                density.Values.Take(columns).Concat(Enumerable.Range(0, rows).Select(row => density[row, 0])).Max()
                / density.Values.Max();
            if (edge > DenseEdge && clouds[a].IsConfinedAt(Mu(a) / mixture.Pace(a)))
            {
                result.Warnings.Add(
                    Invariant(
                        $"'{mixture.Names[a]}' reaches the edge of the box, with {100 * edge:G2}% of its peak density. Give a larger 'box'."
                    )
                );
            }

            if (ZoneEdge.Share(field.Component(a)) > ZoneEdge.Notable)
            {
                result.Warnings.Add($"The grid is too coarse for '{mixture.Names[a]}'. Give {Resolution.Finer}.");
            }
        }

        return result;
    }

    private Trap TrapOf(int a) => clouds[a].Trap ?? new([], mixture.Parts[a].Species.Units);

    private Gas Rough(int a) =>
        Resolution.Holding(clouds[a].RoughGas()) with
        {
            Coupling = mixture.Parts[a].Species.Coupling,
            Cloud = mixture.IsUniform ? null : new(TrapOf(a).On(Resolution.Box, TrapExtent.Points, TrapExtent.Points)),
        };

    private EnergyDescent Descent() =>
        new(mixture.DynamicsOn(Basis, (a, alone) => alone with { Trap = clouds[a].Trap }), (null, null, Depth))
        {
            Pools = mixture.Pools,
        };
}
