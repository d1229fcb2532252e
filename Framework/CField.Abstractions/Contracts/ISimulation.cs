namespace CField;

/// <summary>
/// Makes fields one after another. The host stores them, checkpoints the state, and calls a new instance with the
/// stored state after an interruption. So all progress lives in the <see cref="ChainState"/>, and random streams are
/// made from the seed and counters kept there.
/// </summary>
public interface ISimulation
{
    /// <summary>The number of samples, or the most if <see cref="IsEnough"/> may stop the run.</summary>
    int Samples { get; }

    /// <summary>
    /// The spacing of samples. Runs that differ only in <see cref="OptionAttribute.Extent"/> options, and agree in
    /// this, share their samples.
    /// </summary>
    double Interval { get; }

    /// <summary>Estimates time and size, in well under a millisecond.</summary>
    SimulationCost Cost();

    /// <summary>
    /// Warms up, whatever the number of samples. Call <paramref name="checkpoint"/> often, wherever the state is enough
    /// to go on from.
    /// </summary>
    void Prepare(ChainState state, IReadOnlyList<StepInput> inputs, Action checkpoint);

    /// <summary>
    /// Moves the field on to the sample with this index, and returns numbers to log with it, under the same names each
    /// time.
    /// </summary>
    IReadOnlyDictionary<string, double> Next(ChainState state, int index, Action checkpoint);

    /// <summary>Whether the run may stop early. It is asked at counts that depend on nothing else.</summary>
    bool IsEnough(ChainState prepared, Averages log) => false;

    /// <summary>
    /// Gives the <see cref="StepResult.Gas"/>, values and warnings, from the state after warm-up and the log's means.
    /// </summary>
    StepResult Describe(ChainState prepared, Averages log, IReadOnlyList<StepInput> inputs);

    /// <summary>
    /// The <see cref="Gas.Terms"/> that <see cref="Describe"/> gave. They are code, so they are not stored, and the
    /// host asks for them again.
    /// </summary>
    IReadOnlyList<EquationTerm> Terms(IReadOnlyList<StepInput> inputs) => [];
}

/// <summary>What a simulation is expected to take on one core of this machine.</summary>
/// <param name="Modes">The number of modes in a sample.</param>
/// <param name="WarmUpSeconds">The time before the first sample.</param>
/// <param name="SecondsPerSample">The time from one sample to the next.</param>
/// <param name="SecondsPerEvaluation">The time for one nonlinear term: the unit of every relative cost.</param>
public sealed record SimulationCost(
    int Modes,
    double WarmUpSeconds,
    double SecondsPerSample,
    double SecondsPerEvaluation
);
