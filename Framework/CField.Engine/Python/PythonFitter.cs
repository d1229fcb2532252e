using CField.Engine.Exchange;

namespace CField.Engine.Python;

/// <summary>
/// Fits with a function. The host calls it for the curve itself and then for each jackknife replica. The first call
/// tells the names of the parameters, and gives the model.
/// </summary>
internal abstract class PythonFitter : PythonPlugin, IFitter
{
    private double[]? fittedErrors;

    public PythonFitter(PythonFunction function, object? options, ITaskContext context)
        : base(function, options, context) { }

    public IReadOnlyList<Label> Parameters { get; private set; } = [];

    public Fit Fit(Curve curve)
    {
        // A replica shares its errors with the curve that it comes from. One instance may fit a curve for each time.
        var isReplica = ReferenceEquals(curve.Errors, fittedErrors);
        var request = new Message("call") { ["gas"] = SampleMessages.ToJson(curve.Gas), ["replica"] = isReplica };
        var reply = Attempt(request.With("x", curve.X).With("y", curve.Y).With("errors", curve.Errors));
        var returned = new ReturnedNumbers(reply);
        if (isReplica)
        {
            var isAlike = reply.Kind == "done" && returned.Values.SequenceEqual(Parameters);
            return isAlike ? new(returned.Flat) : CField.Fit.None("the fit fails on a replica");
        }

        if (reply.Kind == "not-applicable")
        {
            // While no parameter is known to carry the reason, a warning has to.
            var reason = reply.Text("text");
            string[] warnings = Parameters.Count == 0 ? [$"There is no fit: {reason.TrimEnd('.')}."] : [];
            return CField.Fit.None(reason) with { Warnings = warnings };
        }

        _ = Checked(reply);
        (Parameters, fittedErrors) = (returned.Values, curve.Errors);
        var fit = new Fit(returned.Flat) { Warnings = [.. reply.Texts("warnings")] };
        return reply.Numbers("model_x") is { } x && reply.Numbers("model_y") is { } y
            ? fit with
            {
                Model = at => y[Nearest(x, at)],
                From = x[0],
                To = x[^1],
            }
            : fit;
    }

    // The worker evaluates the model at the evenly spaced points at which the host draws it.
    private static int Nearest(double[] x, double at) =>
        x[^1] > x[0] ? (int)Math.Round(Math.Clamp((at - x[0]) / (x[^1] - x[0]), 0, 1) * (x.Length - 1)) : 0;
}
