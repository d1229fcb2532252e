using System.Numerics;

namespace CField.Simulations;

[Plugin(
    "component",
    "Takes one component of a mixture, as a single gas that every observable can measure.",
    ResultsVersion = 1,
    TakesComponents = true,
    Gives = "N N_C N_I n mu"
)]
internal sealed class ComponentSource(ComponentSource.Options options) : ChainedSource
{
    public override double RelativeCost => 1;

    public override Preview Preview(IReadOnlyList<Preview> inputs) =>
        base.Preview(inputs) with
        {
            Gas = inputs[0].Gas is { } gas ? gas.Components[gas.IndexOf(options.Name, "name")] : null,
        };

    protected override IReadOnlyList<Sample> Make(Sample sample, StepInput source) =>
        [sample.Component(sample.Gas.IndexOf(options.Name, "name"))];

    // Measurements look for N and its like in their source, where they would else find the whole mixture's.
    protected override void Explain(Sample first, StepInput source, StepResult description)
    {
        var row = first.Gas.IndexOf(options.Name, "name");
        foreach (var column in source.FindTable("component", Quantities.Atoms.Name)?.Columns.Skip(1) ?? [])
        {
            description.Add(column.Label, column.Cells[row]);
        }
    }

    internal sealed record Options
    {
        [Option("The component's name.")]
        public required string Name { get; init; }
    }
}

/// <summary>The field √(|ψ_a|·|ψ_b|)·exp[i(θ_b ± θ_a)]. It stands for no atoms, so it has no I-region.</summary>
internal abstract class PhaseSource(PairOptions options, bool isRelative) : ChainedSource
{
    protected override IReadOnlyList<Sample> Make(Sample sample, StepInput source)
    {
        var (a, b) = sample.Gas.Pair(options.Between);
        var (first, second) = (sample.Component(a), sample.Component(b));
        Complex Joined(Complex x, Complex y) =>
            (isRelative ? Complex.Conjugate(x) : x) * y is var product && product != 0
                ? product / Math.Sqrt(product.Magnitude)
                : 0;
        var psi = first.Field() with { Values = [.. first.Field().Values.Zip(second.Field().Values, Joined)] };
        var cloud = first.Gas.Cloud is { } own
            ? own with
            {
                IRegionDensity = own.IRegionDensity?.Map(_ => 0.0),
                AtomsOutside = 0,
            }
            : null;
        var gas = first.Gas with
        {
            IRegionDensity = 0,
            VacuumOccupation = 0,
            PartnerField = 0,
            ChemicalPotential = cloud is null ? null : first.Gas.ChemicalPotential,
            Cloud = cloud,
        };
        return [new(gas, sample.Index) { Modes = psi.ToModes(first.Spectrum().Basis), Time = first.Time }];
    }
}

[Plugin(
    "relative-phase",
    "Gives a field with the phase θ_b − θ_a of two components, for g1 and vortices.",
    ResultsVersion = 1,
    TakesComponents = true,
    Gives = ""
)]
internal sealed class RelativePhase(PairOptions options) : PhaseSource(options, isRelative: true);

[Plugin(
    "common-phase",
    "Gives a field with the phase θ_a + θ_b of two components, for g1 and vortices.",
    ResultsVersion = 1,
    TakesComponents = true,
    Gives = ""
)]
internal sealed class CommonPhase(PairOptions options) : PhaseSource(options, isRelative: false);
