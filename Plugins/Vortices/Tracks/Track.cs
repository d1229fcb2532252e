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

    /// <summary>The number of frames that it has been seen in.</summary>
    public int Frames { get; private set; } = 1;

    public Complex Position => path[^1];

    /// <summary>Where it would be next at its last velocity.</summary>
    public Complex Ahead => Frames > 1 ? 2 * path[^1] - path[^2] : path[^1];

    /// <summary>The root mean square of its steps so far.</summary>
    public double UsualStep => Math.Sqrt(squaredSteps / Math.Max(1, Frames - 1));

    /// <summary>Moves it on, and adds its squared displacement over each lag, from 1, to the sums.</summary>
    public void Move(Complex step, double[] sums, double[] counts)
    {
        var position = Position + step;
        for (var lag = 1; lag <= Math.Min(sums.Length, path.Count); lag++)
        {
            var displacement = position - path[^lag];
            sums[lag - 1] += FieldEnergy.Dot(displacement, displacement);
            counts[lag - 1]++;
        }

        path.Add(position);
        if (path.Count > Math.Max(2, sums.Length))
        {
            path.RemoveAt(0);
        }

        squaredSteps += FieldEnergy.Dot(step, step);
        Frames++;
    }
}
