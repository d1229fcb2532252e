namespace CField;

/// <summary>
/// Measures across time: it sees the frames of a trajectory in order, one at a time, and keeps what it needs.
/// A trajectory is a shot of an experiment, a run in real time, or a user's stack of frames.
/// </summary>
public interface ITimeObservable
{
    /// <summary>The time for one frame, as for <see cref="IObservable.RelativeCost"/>.</summary>
    double RelativeCost => 10;

    /// <summary>
    /// The number of frames that one call of <see cref="Measure"/> sees, out of those of a shot. A longer shot is cut
    /// into stretches that overlap by about half, so that even one shot gives errors. By default it is not cut.
    /// </summary>
    int Stretch(int frames) => frames;

    /// <summary>
    /// Records numbers for one trajectory. They are averaged over all shots and stretches, and must depend on this
    /// trajectory alone. A row of a list gets the <c>sample</c> of the frame that was read last.
    /// </summary>
    void Measure(Trajectory trajectory, Measurements into);

    /// <summary>Turns the means into results. It may be called on an instance that measured nothing.</summary>
    StepResult Summarize(Averages averages, StepInput source) => averages.ToResult();
}

/// <summary>Successive frames of one shot.</summary>
/// <param name="Frames">The frames in order. Each is read when its turn comes, and is not kept.</param>
/// <param name="Count">The number of frames.</param>
public sealed record Trajectory(IEnumerable<Sample> Frames, int Count);
