namespace CField.Testing;

/// <summary>
/// Checks what the host relies on when it shares samples between observables, and divides them among instances.
/// </summary>
public abstract class ObservableFixture : PluginFixture<IObservable>
{
    /// <summary>It records something, and sums it up to a value, a table or a picture.</summary>
    [Test]
    public void Gives_a_result()
    {
        var observable = Create();
        var samples = Samples();
        var result = observable.Summarize(Averages.Of(samples, observable.Measure), Source(samples[0].Gas));
        Assert.That(
            result.Values.Count(value => value.Estimate.HasValue)
                + result.Tables.Sum(table => table.RowCount)
                + result.Pictures.Count,
            Is.Positive
        );
    }

    /// <summary>Two instances record the same numbers, bit for bit.</summary>
    [Test]
    public void Is_deterministic() =>
        Assert.That(
            Record(Create(), Samples()),
            Is.EqualTo(Record(Create(), Samples())),
            "Seed random numbers from ITaskContext.Seed and Sample.Index."
        );

    /// <summary>It changes neither the sample nor the views of it that other observables get.</summary>
    [Test]
    public void Leaves_the_sample_untouched()
    {
        static string Content(Sample sample) =>
            Snapshot.Of(
                sample.Modes?.Amplitudes,
                sample.Image ?? (object)(sample.Gas.Components.Count > 0 ? sample.Component(0) : sample).Field(),
                sample is { Image: null, Gas.Periodic: true } ? sample.Spectrum().Amplitudes : null
            );

        var sample = Samples()[0];
        var before = Content(sample);
        _ = Record(Create(), [sample]);
        Assert.That(
            Content(sample),
            Is.EqualTo(before),
            "All observables share one sample. Copy an array before changing it."
        );
    }

    /// <summary>What it records for a sample does not depend on the samples that the instance saw before.</summary>
    [Test]
    public void Does_not_depend_on_earlier_samples()
    {
        var used = Create();
        var backward = Samples().Reverse().Select(sample => Record(used, [sample])).ToList();
        Assert.That(
            backward,
            Is.EqualTo(Samples().Reverse().Select(sample => Record(Create(), [sample])).ToList()),
            "Keep no state between calls of Measure."
        );
    }

    /// <summary>An instance that measured nothing sums up as one that measured everything does.</summary>
    [Test]
    public void Summarizes_on_a_fresh_instance()
    {
        var used = Create();
        var samples = Samples();
        var averages = Averages.Of(samples, used.Measure);
        var source = Source(samples[0].Gas);
        Assert.That(
            Snapshot.Of(Create().Summarize(averages, source)),
            Is.EqualTo(Snapshot.Of(used.Summarize(averages, source))),
            "Summarize may use only its arguments."
        );
    }

    /// <summary>Makes the samples afresh. An observable of images returns <see cref="TestSamples.Images"/>.</summary>
    protected virtual IReadOnlyList<Sample> Samples() => TestSamples.Fields(4);

    /// <summary>The step that the samples come from.</summary>
    protected virtual StepInput Source(Gas gas) => new("gas", new() { Gas = gas });

    private static string Record(IObservable observable, IReadOnlyList<Sample> samples) =>
        Snapshot.Of(Averages.Of(samples, observable.Measure).ToResult());
}
