using MathNet.Numerics.Distributions;
using static System.FormattableString;

namespace CField.Fitters;

/// <summary>
/// Minimises χ² = Σ (y − f(x))²/σ². Errors of x enter through the effective variance σ² = σ_y² + (f′(x)·σ_x)².
/// </summary>
[Plugin(
    "formula-fit",
    "Fits any formula by weighted least squares, with errors in x and y.",
    ResultsVersion = 2,
    Method = "A formula was fitted by weighted least squares, with any errors of x added as an effective variance."
)]
internal sealed class FormulaFit : IFitter
{
    /// <summary>A χ² that chance exceeds less often than this is worth a warning.</summary>
    private const double Unlikely = 1e-3;

    private readonly Options options;
    private readonly Formula formula;
    private readonly FormulaScope scope;
    private readonly double[] start;

    public FormulaFit(Options options)
    {
        this.options = options;
        var parameters = Definition.Read(options.Parameters, "parameters");
        Parameters = parameters.ConvertAll(parameter => parameter.Label);
        start = [.. parameters.Select(parameter => Formula.Parse(parameter.Text ?? "1", [], "parameters").Evaluate())];
        scope = new(options.Constants, "formula");

        // The parameters come first among the formula's variables.
        var names = Formula.Parse(options.Formula, "formula").Variables;
        formula = Formula.Parse(options.Formula, [.. Parameters.Select(label => label.Name).Union(names)], "formula");
        if (Parameters.Count == 0 || !start.All(double.IsFinite))
        {
            throw new InputException(
                "give each parameter with a starting value, as in [\"xi [um] = 5\"].",
                "parameters"
            );
        }

        if (Parameters.FirstOrDefault(label => !formula.Uses(label.Name)) is { } unused)
        {
            throw new InputException(
                $"the formula does not use '{unused.Name}'.{Spelling.Suggest(unused.Name, names)}",
                "parameters"
            );
        }

        if (options.Range is [var from, var to] && from >= to)
        {
            throw new InputException("a range is two numbers, the lower one first", "range");
        }
    }

    public IReadOnlyList<Label> Parameters { get; }

    public bool UsesXErrors => true;

    public Fit Fit(Curve curve)
    {
        var model = Model(curve);
        var points = PointsInRange(curve);
        var freedom = points.Length - start.Length;
        if (freedom < 1)
        {
            return CField.Fit.None($"the fit needs at least {start.Length + 1} points, and has {points.Length}");
        }

        // A point without an error would have all the weight, so it is given the smallest error of the others.
        var leastError = points.Select(point => point.YError).Where(error => error > 0).DefaultIfEmpty(0).Min();
        var onlyXErrors = leastError == 0 && points.All(point => point.XError > 0);
        var isWeighted = leastError > 0 || onlyXErrors;
        double Error(Point point, double[] p) =>
            !isWeighted ? 1
            : point.XError == 0 ? Math.Max(point.YError, leastError)
            : double.Hypot(Math.Max(point.YError, leastError), Slope(point, p) * point.XError);
        double Residual(Point point, double[] p) => (point.Y - model(point.X, p)) / Error(point, p);

        // f′(x), by a central difference over a step that outlasts the round-off of x.
        double Slope(Point point, double[] p)
        {
            var step = Math.Max(1e-2 * point.XError, 1e-14 * Math.Abs(point.X));
            var (low, high) = (point.X - step, point.X + step);
            return (model(high, p) - model(low, p)) / (high - low);
        }

        Minimum Minimise(Point[] data, double[] from) => new Marquardt(data.Length, (p, residuals) =>
            {
                for (var i = 0; i < data.Length; i++)
                {
                    residuals[i] = Residual(data[i], p);
                }
            }).From(from);

        // Far from the data a steeper curve lowers χ² by its larger σ alone, so the errors of x come in second.
        var withoutXErrors = Array.ConvertAll(points, point =>
            point with
            {
                XError = 0,
                YError = onlyXErrors ? 1 : point.YError,
            }
        );
        var minimum = Minimise(withoutXErrors, start);
        if (minimum.End == SearchEnd.Settled && points.Any(point => point.XError > 0))
        {
            minimum = Minimise(points, minimum.Parameters);
        }

        if (minimum.Response() is not { } response)
        {
            return CField.Fit.None(Failure(minimum.End));
        }

        // A point's residual rises by 1/σ with its y, and falls by f′/σ with its x.
        var best = minimum.Parameters;
        var slopes = Array.ConvertAll(response, _ => new double[2 * curve.X.Length]);
        foreach (var (i, point) in points.Index())
        {
            var (error, slope) = (Error(point, best), point.XError > 0 ? Slope(point, best) : 0);
            for (var j = 0; j < slopes.Length; j++)
            {
                slopes[j][point.Row] = response[j][i] / error;
                slopes[j][curve.X.Length + point.Row] = -slope * response[j][i] / error;
            }
        }

        var chiSquare = points.Sum(point => Math.Pow(Residual(point, best), 2));
        List<string> warnings = [];
        if (isWeighted && 1 - ChiSquared.CDF(freedom, chiSquare) < Unlikely)
        {
            warnings.Add(
                Invariant(
                    $"The formula misses the points by more than their errors: χ²/ν = {chiSquare / freedom:0.#}. "
                ) + "Try another 'formula', or a narrower 'range'."
            );
        }

        if (leastError > 0 && points.Any(point => point is { YError: 0, XError: 0 }))
        {
            warnings.Add(
                "Some points have no error, and are weighted like the most precise of the others. "
                    + "Set 'range' to leave them out."
            );
        }

        var lackErrors = !isWeighted && curve.Errors.All(error => error == 0);
        return new(best, x => model(x, best), points.Min(point => point.X), points.Max(point => point.X))
        {
            Warnings = warnings,
            Slopes = slopes,
            ReducedChiSquare = isWeighted ? chiSquare / freedom : null,
            Scatter = lackErrors ? Math.Sqrt(chiSquare / freedom) : null,
        };
    }

    private static string Failure(SearchEnd end) =>
        end switch
        {
            SearchEnd.NoValue => "the formula has no value at some of the points; try other starting values or a range",
            SearchEnd.OutOfSteps => "the fit does not settle; try other starting values",
            _ => "the data do not fix all the parameters; try other starting values, or fewer parameters",
        };

    /// <summary>The formula as a function of x and the parameters.</summary>
    private Func<double, double[], double> Model(Curve curve)
    {
        StepInput[] gas = [new("gas", new() { Gas = curve.Gas })];
        var xName = curve.XLabel?.Name ?? "x";
        double? Fixed(string name) =>
            name == "x" || curve.XLabel?.Matches(name) == true
                ? null
                : scope.Find(name, gas)?.Value
                    ?? throw new InputException(
                        $"'{name}' is not the quantity along x, which is {xName}. "
                            + "List it under \"parameters\" or \"constants\".",
                        "formula"
                    );

        var others = formula.Variables.Skip(start.Length).Select(Fixed).ToArray();
        var values = new double[formula.Variables.Count];
        return (x, parameters) =>
        {
            parameters.CopyTo(values, 0);
            for (var i = 0; i < others.Length; i++)
            {
                values[start.Length + i] = others[i] ?? x;
            }

            return formula.Evaluate(values);
        };
    }

    private Point[] PointsInRange(Curve curve)
    {
        static double Known(double? error) => error > 0 ? error.Value : 0;

        // The range is applied to the central positions, so that every replica has the same points.
        var centres = curve.CentralX ?? curve.X;
        return
        [
            .. Enumerable
                .Range(0, curve.X.Length)
                .Where(i => options.Range is not [var from, var to] || (centres[i] >= from && centres[i] <= to))
                .Select(i => new Point(i, curve.X[i], curve.Y[i], Known(curve.XErrors?[i]), Known(curve.Errors[i]))),
        ];
    }

    private readonly record struct Point(int Row, double X, double Y, double XError, double YError);

    internal sealed record Options
    {
        [Option(
            "The formula, in terms of the quantity along x and the parameters, as in A*exp(-r/xi).",
            Formula = true
        )]
        public required string Formula { get; init; }

        [Option("What is fitted, each as \"name [unit] = starting value\". A name alone starts at 1.", Formula = true)]
        public required IReadOnlyList<string> Parameters { get; init; }

        [Option("The ends of the fitted range, as plain numbers in the unit of x. By default, all points.", Count = 2)]
        public IReadOnlyList<double>? Range { get; init; }

        [Option("Fixed numbers that the formula uses, such as the workflow's parameters.")]
        public IReadOnlyList<FormulaConstant> Constants { get; init; } = [];
    }
}
