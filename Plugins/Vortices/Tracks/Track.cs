namespace CField.Vortices;

/// <summary>One vortex, followed from frame to frame. Its path runs on across the edges of a periodic box.</summary>
internal sealed class Track(int number, Vortex first, int frame)
{
    // The latest positions as x + iy, the newest last.
    private readonly List<Complex> path = [new(first.X, first.Y)];
    private double squaredSteps;

    public int Number { get; } = number;

    public int Charge { get; } = first.Charge;

    public int FirstFrame { get; } = frame;

    /// <summary>Whether it appeared during the run, and was not there from the start.</summary>
    public bool WasBorn => FirstFrame > 0;

    /// <summary>The number of frames that it has been seen in.</summary>
    public int Frames { get; private set; } = 1;

    public Complex Position => path[^1];

    /// <summary>Where it would be next at its last velocity.</summary>
    public Complex Predicted => Frames > 1 ? 2 * path[^1] - path[^2] : path[^1];

    /// <summary>The root mean square of its steps so far.</summary>
    public double RmsStep => Math.Sqrt(squaredSteps / Math.Max(1, Frames - 1));

    /// <summary>Moves it on, and adds its squared displacement over each lag, from 1, to the sums.</summary>
    public void Move(Complex step, SquaredDisplacements displacements)
    {
        var position = Position + step;
        for (var lag = 1; lag <= Math.Min(displacements.LongestLag, path.Count); lag++)
        {
            displacements.Add(lag, position - path[^lag]);
        }

        path.Add(position);
        if (path.Count > Math.Max(2, displacements.LongestLag))
        {
            path.RemoveAt(0);
        }

        squaredSteps += FieldEnergy.Dot(step, step);
        Frames++;
    }
}
