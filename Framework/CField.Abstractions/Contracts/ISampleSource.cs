namespace CField;

/// <summary>
/// Offers samples that are cheap to get again, so are not stored: a user's files, or images made from another source's fields.
/// </summary>
public interface ISampleSource
{
    /// <summary>The time to make one sample, as for <see cref="IObservable.RelativeCost"/>.</summary>
    double RelativeCost => 10;

    /// <summary>Gives the <see cref="StepResult.Gas"/> and <see cref="StepResult.SampleCount"/>, with any notes.</summary>
    StepResult Describe(IReadOnlyList<StepInput> inputs);

    /// <summary>
    /// Reads a range of samples, one at a time. <paramref name="description"/> is what <see cref="Describe"/> gave, perhaps on another
    /// instance.
    /// </summary>
    IEnumerable<Sample> Read(IReadOnlyList<StepInput> inputs, StepResult description, int first, int count);
}
