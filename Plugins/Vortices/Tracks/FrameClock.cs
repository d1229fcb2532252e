namespace CField.Vortices;

/// <summary>Counts time in intervals, of which the first two frames are one apart.</summary>
internal sealed class FrameClock
{
    // A file may give rounded times, so a count this close to a whole number is one.
    private const double Jitter = 0.1;

    private double? firstTime;
    private double? lastTime;
    private int frames;

    /// <summary>The intervals from the first frame to the latest.</summary>
    public double Now { get; private set; }

    /// <summary>Whether each frame so far has come one interval after the last.</summary>
    public bool IsEven { get; private set; } = true;

    /// <summary>In ms; null if the frames have no times.</summary>
    public double? Interval => (lastTime - firstTime) / Now;

    /// <summary>The whole number that a count of intervals stands for; null if it lies between two.</summary>
    public static int? Whole(double intervals) =>
        intervals is > 0.5 and < int.MaxValue && Math.Abs(intervals - Math.Round(intervals)) <= Jitter
            ? (int)Math.Round(intervals)
            : null;

    /// <summary>Moves on to the next frame, whose time is in ms.</summary>
    public void Tick(double? time)
    {
        if (time <= lastTime)
        {
            throw new InputException("the frames' times must rise. If they are wrong, give 'interval'", "of");
        }

        var passed = frames < 2 ? frames : (time - lastTime) / Interval ?? 1;
        IsEven &= frames == 0 || Whole(passed) == 1;
        Now += Whole(passed) ?? passed;
        (firstTime, lastTime) = (frames++ == 0 ? time : firstTime, time);
    }
}
