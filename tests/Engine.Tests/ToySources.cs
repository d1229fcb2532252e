namespace CField.Engine.Tests;

/// <summary>The mean of sample i and sample i + N/2, as an interference image pairs them.</summary>
[Plugin("pairs", "A toy source.")]
internal sealed class Pairs : ISampleSource, IDisposable
{
    public Pairs() => Spy.Note("built");

    public int InputStretches => 2;

    public StepResult Describe(IReadOnlyList<StepInput> inputs) =>
        new() { Gas = inputs[0].Gas, SampleCount = inputs[0].Samples.Count / 2 };

    public IEnumerable<Sample> Read(IReadOnlyList<StepInput> inputs, StepResult description, int first, int count)
    {
        var fields = inputs[0].Samples;
        foreach (var (early, late) in fields.Read(first, count).Zip(fields.Read(first + fields.Count / 2, count)))
        {
            var mean = (early.Modes.Amplitudes[0] + late.Modes.Amplitudes[0]) / 2;
            yield return new(description.Gas, early.Index) { Modes = new(early.Modes.Basis, [mean]) };
        }
    }

    public void Dispose() => Spy.Note("disposed");
}

/// <summary>The sum and the difference of a in its first two inputs.</summary>
[Plugin("combine", "A toy step.")]
internal sealed class Combine : IStep, IDisposable
{
    public Combine() => Spy.Note("built");

    public StepResult Run(IReadOnlyList<StepInput> inputs)
    {
        var (first, second) = (inputs[0].Find("a").Estimate, inputs[1].Find("a").Estimate);
        return new StepResult().Add("sum", first + second).Add("difference", first - second);
    }

    public void Dispose() => Spy.Note("disposed");
}

[Plugin("owned", "A toy model that must be disposed of.")]
internal sealed class OwnedModel : IIRegionModel, IDisposable
{
    public OwnedModel() => Spy.Note("built");

    public double Density(CFieldState state) => 0;

    public double[] Correlation(CFieldState state, IReadOnlyList<double> distances) => new double[distances.Count];

    public void Dispose() => Spy.Note("disposed");
}
