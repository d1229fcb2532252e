namespace CField.Simulations;

/// <summary>
/// The I-region during an experiment. It is the source's until a stage names another T or μ, and from then on that of a
/// gas in equilibrium with the reservoir. It hardly depends on the density, so a rough equation of state serves.
/// </summary>
/// <param name="source">The gas at the start.</param>
/// <param name="model">Its I-region model.</param>
/// <param name="basis">The field's modes.</param>
internal sealed class Bath(Gas source, IIRegionModel model, ModeBasis basis)
{
    private const int Iterations = 8;

    /// <summary>Whether a setting's reservoir is another than the source's.</summary>
    public static bool Differs(Setting setting, Gas source)
    {
        bool IsOther(double? nanokelvin, double? own) =>
            nanokelvin / source.Units.Nanokelvin is { } value
            && !(Math.Abs(value - own ?? double.NaN) <= 1e-3 * Math.Abs(value));

        return IsOther(setting.Temperature, source.Temperature ?? 0)
            || IsOther(setting.ChemicalPotential, source.ChemicalPotential)
            || IsOther(setting.Mu, source.Mu);
    }

    /// <summary>The gas part of the way from one state of the I-region to another.</summary>
    public static Gas Between(Gas from, Gas to, double progress)
    {
        double? Mixed(double? a, double? b) => a is null || b is null ? b : double.Lerp(a.Value, b.Value, progress);
        Grid<double>? Blend(Func<TrappedCloud, Grid<double>?> part) =>
            Mix(from.Cloud is null ? null : part(from.Cloud), part(to.Cloud!), progress);

        return to with
        {
            Temperature = Mixed(from.Temperature ?? (to.Temperature is null ? null : 0), to.Temperature),
            ChemicalPotential = Mixed(from.ChemicalPotential, to.ChemicalPotential),
            CFieldDensity = Mixed(from.CFieldDensity, to.CFieldDensity),
            IRegionDensity = double.Lerp(from.IRegionDensity, to.IRegionDensity, progress),
            Cloud =
                to.Cloud is null || ReferenceEquals(from.Cloud, to.Cloud)
                    ? to.Cloud
                    : to.Cloud with
                    {
                        CFieldDensity = Blend(cloud => cloud.CFieldDensity),
                        IRegionDensity = Blend(cloud => cloud.IRegionDensity),
                        AtomsOutside = double.Lerp(from.Cloud?.AtomsOutside ?? 0, to.Cloud.AtomsOutside, progress),
                    },
        };
    }

    /// <summary>Part of the way between two grids, where null is zero everywhere.</summary>
    public static Grid<double>? Mix(Grid<double>? from, Grid<double>? to, double progress) =>
        ReferenceEquals(from, to)
            ? to
            : (to ?? from)! with
            {
                Values =
                [
                    .. (to ?? from)!.Values.Select(
                        (_, i) => double.Lerp(from?.Values[i] ?? 0, to?.Values[i] ?? 0, progress)
                    ),
                ],
            };

    /// <summary>The gas with the T, μ_C and I-region of a setting.</summary>
    /// <param name="gas">The source with that setting's g and terms.</param>
    /// <param name="setting">Names the reservoir.</param>
    /// <param name="trap">Its potential.</param>
    public Gas At(Gas gas, Setting setting, Trap trap)
    {
        var nanokelvin = gas.Units.Nanokelvin;
        gas = gas with
        {
            Temperature = setting.Temperature / nanokelvin ?? gas.Temperature,
            ChemicalPotential = setting.ChemicalPotential / nanokelvin ?? gas.ChemicalPotential,
        };
        if (!Differs(setting, source))
        {
            return gas;
        }

        var mu = setting.Mu / nanokelvin;
        gas = gas with
        {
            ChemicalPotential = mu ?? gas.ChemicalPotential,
            IRegionDensity = 0,
            AxialDensity = 0,
            MuShift = 0,
        };
        var cold = gas with
        {
            Cloud = gas.Cloud is null
                ? null
                : gas.Cloud with
                {
                    IRegionDensity = null,
                    MeanField = null,
                    Gap = null,
                    AtomsOutside = 0,
                },
        };
        return gas is not { Temperature: > 0, ChemicalPotential: not null } ? cold
            : source.Cloud is null ? Uniform(gas, mu)
            : model is ILocalIRegionModel local ? Trapped(cold, local, trap)
            : cold;
    }

    private static double RoughCoupling(Gas gas) =>
        new UniformTerms(gas).CouplingAtDepth(Math.Max(gas.ChemicalPotential!.Value, gas.Temperature!.Value / 10));

    private Gas Uniform(Gas gas, double? mu)
    {
        var (rough, iRegion) = (
            new RoughEquationOfState(gas.Temperature!.Value, RoughCoupling(gas)),
            new UniformHartreeFock(model, gas)
        );
        var (muC, density, thermal) = (gas.ChemicalPotential!.Value, 0.0, (Density: 0.0, MeanField: 0.0));
        for (var iteration = 0; iteration < Iterations && double.IsFinite(thermal.Density); iteration++)
        {
            density = rough.Density(mu ?? muC + thermal.MeanField);
            thermal = iRegion.Beside(density - thermal.Density, muC);
            muC = mu - thermal.MeanField ?? muC;
        }

        return double.IsFinite(thermal.Density)
            ? gas with
            {
                ChemicalPotential = muC,
                CFieldDensity = density - thermal.Density,
                IRegionDensity = thermal.Density,
                MuShift = thermal.MeanField - 2 * gas.Coupling!.Value * thermal.Density,
            }
            : gas;
    }

    private Gas Trapped(Gas gas, ILocalIRegionModel local, Trap trap)
    {
        var (t, mu, g, home) = (
            gas.Temperature!.Value,
            gas.ChemicalPotential!.Value,
            RoughCoupling(gas),
            gas.Cloud!.Potential
        );
        var seen = trap.InVacuum(gas.Terms);
        var lda = new LocalDensity(seen with { Ceiling = double.PositiveInfinity }, t, g, axial: null);
        var potential = seen.On(home.Box, home.Columns, home.Rows);
        var table = new IRegionTable(local, new(basis, g) { Units = gas.Units }, t, peak: 0);
        var gap = potential.Map(v => Math.Max(0, 2 * g * lda.Density(mu - v) - (mu - v)));
        var iRegion = gap.Map(table.Near);
        var cField = potential with
        {
            Values = [.. potential.Values.Zip(iRegion.Values, (v, n) => lda.Density(mu - v) - n)],
        };
        return gas with
        {
            CFieldDensity = cField.Values.Average(),
            IRegionDensity = iRegion.Values.Average(),
            Cloud = gas.Cloud with
            {
                CFieldDensity = cField,
                IRegionDensity = iRegion,
                MeanField = iRegion.Map(n => 2 * g * n),
                Gap = gap,
                AtomsOutside = lda.AtomsOutside(lda.Surroundings(gas.Box, Math.Max(mu, potential.Values.Min())), mu),
            },
        };
    }
}
