namespace CField;

/// <summary>
/// Fits one curve, as plain numbers. The host repeats the fit on every jackknife replica for the errors, and adds the
/// tables <c>data</c> (x, y) and <c>model</c> (x, <c>fit</c>). The step's <c>x</c> and <c>y</c> choose the curve: two
/// columns of its input's tables or, with <c>over</c>, two values at each gathered point.
/// </summary>
public interface IFitter
{
    /// <summary>The numbers that the fit gives.</summary>
    IReadOnlyList<Label> Parameters { get; }

    /// <summary>
    /// Whether the errors of x are carried through the fit too. A replica's x may then be out of order.
    /// </summary>
    bool UsesXErrors => false;

    /// <summary>The value to fit against across a sweep, where the step names no <c>x</c>: the temperature.</summary>
    string DefaultSweepAxis => "T";

    /// <summary>Fits the curve, or returns <see cref="CField.Fit.None"/>.</summary>
    Fit Fit(Curve curve);
}

/// <summary>The points to be fitted, in rising x. Points without a value are left out.</summary>
/// <param name="X">The positions.</param>
/// <param name="Y">The values.</param>
/// <param name="Errors">The standard errors of the values; the same for every replica.</param>
/// <param name="Gas">The gas, for lengths given relative to it.</param>
public sealed record Curve(double[] X, double[] Y, double[] Errors, Gas? Gas = null)
{
    /// <summary>The quantity along x.</summary>
    public Label? XLabel { get; init; }

    /// <summary>The standard errors of the positions, for a fitter that <see cref="IFitter.UsesXErrors"/>.</summary>
    public double[]? XErrors { get; init; }

    /// <summary>For such a fitter, the positions as they were measured; the same for every replica.</summary>
    public double[]? CentralX { get; init; }
}

/// <summary>The outcome of a fit.</summary>
/// <param name="Values">One number for each of <see cref="IFitter.Parameters"/>.</param>
/// <param name="Model">The fitted function, to be drawn.</param>
/// <param name="From">The lower end of the fitted range.</param>
/// <param name="To">The upper end of the fitted range.</param>
public sealed record Fit(
    double[] Values,
    Func<double, double>? Model = null,
    double From = double.NaN,
    double To = double.NaN
)
{
    /// <summary>Why the fit does not hold; null if it does.</summary>
    public string? Failure { get; private init; }

    /// <summary>Reasons to doubt the fit.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>χ² for each degree of freedom, which the host adds as <c>reduced_chi2</c>.</summary>
    public double? ReducedChiSquare { get; init; }

    /// <summary>
    /// Where the points have no errors: their scatter about the fit, which the host takes for their error.
    /// </summary>
    public double? Scatter { get; init; }

    /// <summary>
    /// For each value, its slope with respect to every y and then, if the fitter <see cref="IFitter.UsesXErrors"/>,
    /// every x. For a long table the host takes the errors from these, and need not repeat the fit.
    /// </summary>
    public double[][]? Slopes { get; init; }

    /// <summary>
    /// "No value", with its reason. Finite <see cref="Values"/> that are added to it are kept, as not depending on the
    /// data.
    /// </summary>
    public static Fit None(string reason) => new([]) { Failure = reason };
}
