namespace CField;

/// <summary>
/// Runs independent shots from the samples of one source. Each shot is a simulation with its own seed, stored samples
/// and checkpoints, so shots run side by side, and more shots leave the stored ones as they are. For that, mark the
/// number of shots as an <see cref="OptionAttribute.Extent"/>.
/// </summary>
public interface IExperiment : IPreviewable
{
    /// <summary>
    /// How many samples of a simulated source the shots read. If the source has fewer, the host runs it on for the
    /// shots alone. Zero means that they use its samples as they are, and must run again when their number changes.
    /// </summary>
    int SamplesNeeded(Preview source);

    /// <summary>The simulation of one shot. All shots have the same times.</summary>
    /// <param name="index">The shot's number, from 0.</param>
    /// <param name="source">
    /// The source; null before it has run, when only the shot's length and cost are asked for.
    /// </param>
    /// <param name="preview">The source's preview.</param>
    ISimulation Shot(int index, StepInput? source, Preview preview);

    /// <summary>Gives the <see cref="StepResult.Gas"/> at the start, with values, notes and warnings.</summary>
    /// <param name="source">The source.</param>
    /// <param name="preview">The source's preview, as <see cref="Shot"/> got it.</param>
    /// <param name="shots">What each shot's <see cref="ISimulation.Describe"/> gave.</param>
    StepResult Describe(StepInput source, Preview preview, IReadOnlyList<StepResult> shots);

    /// <summary>
    /// The gas at each time, in working units, if the experiment changes it. One thread asks at a time.
    /// </summary>
    Func<double, Gas>? GasInTime(StepInput source, Preview preview) => null;
}
