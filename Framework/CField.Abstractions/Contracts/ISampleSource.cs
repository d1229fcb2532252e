namespace CField;

/// <summary>
/// Offers samples that are cheap to get again, so are not stored: a user's files, or images made from another source's
/// fields.
/// </summary>
public interface ISampleSource
{
    /// <summary>The time to make one sample, as for <see cref="IObservable.RelativeCost"/>.</summary>
    double RelativeCost => 10;

    /// <summary>
    /// For a source that is made from another: into how many equal stretches it cuts its input, taking each sample from
    /// the same place in all of them. Pairing sample i with sample i + N/2 makes 2. Error bars need it, because a
    /// result from these samples is correlated with one from the input's.
    /// </summary>
    int InputStretches => 1;

    /// <summary>
    /// Gives the <see cref="StepResult.Gas"/> and <see cref="StepResult.SampleCount"/>, with any notes.
    /// </summary>
    StepResult Describe(IReadOnlyList<StepInput> inputs);

    /// <summary>
    /// Reads a range of samples, one at a time. <paramref name="description"/> is what <see cref="Describe"/> gave,
    /// perhaps on another instance.
    /// </summary>
    IEnumerable<Sample> Read(IReadOnlyList<StepInput> inputs, StepResult description, int first, int count);
}
