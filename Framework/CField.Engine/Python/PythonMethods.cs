using CField.Engine.Exchange;

namespace CField.Engine.Python;

// The kinds of Python plugin that are named in another step's option. They have no result of their own to carry a
// warning, so the worker prints theirs.

/// <summary>V(x, y), or V(x, y, t) if the function takes a time.</summary>
internal abstract class PythonPotential : PythonPlugin, IPotential
{
    public PythonPotential(PythonFunction function, object? options, ITaskContext context)
        : base(function, options, context) { }

    public bool Moves => Function.Extras.Contains("t");

    public double[] On(PotentialPoints points) =>
        Call(
                new Message("call") { ["t"] = points.Time }
                    .With("x", points.X)
                    .With("y", points.Y)
            )
            .Numbers("values")!;
}

/// <summary>Finds the contrast and phase of the fringes in an image.</summary>
internal abstract class PythonFringeFitter : PythonPlugin, IFringeFitter
{
    public PythonFringeFitter(PythonFunction function, object? options, ITaskContext context)
        : base(function, options, context) { }

    public FringeProfile Fit(Grid<double> image)
    {
        var request = new Message("call") { ["dx"] = image.Dx, ["dz"] = image.Dy };
        var reply = Call(request.With("image", image.Values, image.Rows, image.Columns));
        return new(
            Pitch: image.Dx,
            Contrast: reply.Numbers("contrast")!,
            Phase: reply.Numbers("phase")!,
            Spacing: (double)reply["spacing"]!,
            Centre: (double)reply["centre"]!,
            Width: (double)reply["width"]!
        )
        {
            Noise = reply.Numbers("noise"),
        };
    }
}

/// <summary>Finds the dislocations in a fringe profile.</summary>
internal abstract class PythonDislocationDetector : PythonPlugin, IDislocationDetector
{
    public PythonDislocationDetector(PythonFunction function, object? options, ITaskContext context)
        : base(function, options, context) { }

    public IReadOnlyList<double> Find(FringeProfile profile)
    {
        var request = new Message("call")
        {
            ["dx"] = profile.Pitch,
            ["spacing"] = profile.Spacing,
            ["centre"] = profile.Centre,
            ["width"] = profile.Width,
        };
        _ = request.With("contrast", profile.Contrast).With("phase", profile.Phase);
        return Call(profile.Noise is { } noise ? request.With("noise", noise) : request).Numbers("positions")!;
    }
}
