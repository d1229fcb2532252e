namespace CField.Vortices;

/// <summary>One vortex, followed from frame to frame. Its path runs on across the edges of a periodic box.</summary>
internal sealed class Track(int number, Vortex first, int frame, double born)
{
    // The latest positions as x + iy, the newest last, with their times in intervals.
    private readonly List<(Complex At, double Time)> path = [(new(first.X, first.Y), born)];
    private readonly double born = born;
    private double squaredSteps;

    public int Number { get; } = number;

    public int Charge { get; } = first.Charge;

    public int FirstFrame { get; } = frame;

    /// <summary>Whether it appeared during the run, and was not there from the start.</summary>
    public bool WasBorn => FirstFrame > 0;

    /// <summary>The number of frames that it has been seen in.</summary>
    public int Frames { get; private set; } = 1;

    public Complex Position => path[^1].At;

    /// <summary>The intervals from its first frame to its last, and one more.</summary>
    public double Life => path[^1].Time - born + 1;

    /// <summary>Where it would be next at its last velocity.</summary>
    public Complex Predicted => Frames > 1 ? 2 * Position - path[^2].At : Position;

    /// <summary>The root mean square of its steps so far.</summary>
    public double RmsStep => Math.Sqrt(squaredSteps / Math.Max(1, Frames - 1));

    /// <summary>Moves it on, and adds its squared displacement over each lag, from 1, to the sums.</summary>
    public void Move(Complex step, double time, SquaredDisplacements displacements)
    {
        var position = Position + step;
        foreach (var (earlier, then) in path)
        {
            if (FrameClock.Whole(time - then) is { } lag && lag <= displacements.LongestLag)
            {
                displacements.Add(lag, position - earlier);
            }
        }

        path.Add((position, time));
        while (path.Count > 2 && time - path[0].Time > displacements.LongestLag)
        {
            path.RemoveAt(0);
        }

        squaredSteps += FieldEnergy.Dot(step, step);
        Frames++;
    }
}
