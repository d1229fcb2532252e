using System.Numerics;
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

/// <summary>The energy of a field and its force δE/δψ*, which may depend on the time.</summary>
internal abstract class PythonTerm : PythonPlugin, ITerm
{
    public PythonTerm(PythonFunction function, object? options, ITaskContext context)
        : base(function, options, context) { }

    public EquationTerm For(TermSetting setting)
    {
        var term = new FieldTerm(sites => (psi, time, force) => Evaluate(sites, psi, time, force));
        return Function.Extras.Contains("t") ? term with { Breaks = term.Breaks | Symmetries.Time } : term;
    }

    private double Evaluate(PotentialPoints sites, ReadOnlySpan<Complex> psi, double time, Span<Complex> force)
    {
        var request = new Message("call") { ["t"] = time }
            .With("x", sites.X)
            .With("y", sites.Y);
        var reply = Call(request.With("psi", psi.ToArray(), sites.Y.Length, sites.X.Length));
        SampleMessages.ComplexOf(reply).CopyTo(force);
        return reply.Numbers("energy")![0];
    }
}

/// <summary>Changes the field at one instant of an experiment.</summary>
internal abstract class PythonAction : PythonPlugin, IAction
{
    public PythonAction(PythonFunction function, object? options, ITaskContext context)
        : base(function, options, context) { }

    private IFieldTransform Transform => field ??= Function.NewTransform();

    public ModeField Apply(ModeField field, Gas gas, Random random)
    {
        var psi = Transform.OnGrid(new(gas, 0) { Modes = field }, size: null);
        var request = new Message("call") { ["gas"] = SampleMessages.ToJson(gas), ["index"] = random.NextInt64() };
        var reply = Call(request.With("psi", psi.Values, psi.Rows, psi.Columns));
        return Transform.InModes(psi with { Values = SampleMessages.ComplexOf(reply) }, field.Basis);
    }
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
