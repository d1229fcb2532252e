using static CField.Reports.Tests.Gallery;
using static CField.Reports.Tests.Inputs;

namespace CField.Reports.Tests;

/// <summary>The figures of the <see cref="Gallery"/>, from made-up results.</summary>
internal static class GalleryFigures
{
    private static readonly double[] Chosen = [140, 194, 217, 236];

    private static double Transition(double box) => 208 + 700 / box;

    private static double Fraction(double t, double box) =>
        (1 - t / 520) / (1 + Math.Exp((t - Transition(box)) * Math.Sqrt(box) / 40));

    private static IEnumerable<StepInput> Sweep(string step, double[] boxes, Func<double, double, StepResult> result) =>
        boxes.SelectMany(box => Temperatures.Select(t => Gas(t, box).Then(step, result(t, box))));

    public static IEnumerable<Figure> Sweeps()
    {
        IEnumerable<StepInput> Superfluid(params double[] boxes) =>
            Sweep("superfluid", boxes, (t, box) => new StepResult().Add("f_s", Measured(Fraction(t, box), t / 8000)));
        IEnumerable<StepInput> Transitions(params double[] boxes) =>
            boxes.Select(box =>
                Gather(
                    Superfluid(box),
                    "transition",
                    new StepResult().Add("T_KT [nK]", Measured(Transition(box), 1)).Add("T_KT_infinite [nK]", 179)
                )
            );
        var condensate = Sweep("condensate", [100], (t, box) =>
            new StepResult()
                .Add("f_c", Measured(Fraction(t, box) * (1 - t / 480), 0.01))
                .Add("f_c_ideal", Math.Max(0, 1 - t / 170))
        );
        var decay = Sweep("decay", Boxes, (t, box) =>
                new StepResult()
                    .Add("f_s", t < Transition(box) ? Measured(1 - t / 470, 0.01) : Estimate.None("no fit"))
                    .Add("alpha", Measured(t / 1500 + Math.Exp((t - 240) / 14), 0.01))
                    .Add("alpha_prime", Measured(0.5 - 0.6 * Fraction(t, box), 0.02))
                    .Add("abs_delta", Measured(Math.Exp((t - 250) / 20), 0.001))
                    .Add("N_v", Measured(box * box * Math.Exp(-900 / t), 1))
            )
            .ToList();
        var middle = decay.FindAll(input => input.Point[0].Number == 100);
        var options = new LinePlot.Options
        {
            X = "T",
            Y = ["f_s"],
            Vertical = [new() { Value = "T_KT" }],
        };

        yield return Plot(
            options with
            {
                Y = ["f_c", "f_s", "f_c_ideal"],
                Vertical = [.. options.Vertical, new() { Value = "T_KT_infinite" }],
            },
            [.. condensate, .. Superfluid(100), .. Transitions(100)]
        );
        yield return Plot(
            options with
            {
                XRange = [180, 250],
                Legend = [new() { For = "decay", Text = "from α" }],
            },
            [.. Superfluid(Boxes), .. decay, .. Transitions(Boxes)]
        );
        yield return Join(
            new(),
            Plot(
                options with
                {
                    Y = ["alpha", "alpha_prime"],
                    YRange = [0, 0.8],
                    Horizontal = [new() { At = 0.25 }, new() { At = 0.5 }],
                },
                [.. middle, .. Transitions(100)]
            ),
            Plot(
                new()
                {
                    X = "T",
                    Y = ["abs_delta"],
                    LogY = true,
                    Title = "Curvature",
                },
                middle
            )
        );
        yield return Plot(
            new()
            {
                X = "T",
                Y = ["N_v"],
                LogY = true,
            },
            decay
        );
        yield return Plot(options, [.. Superfluid(Boxes), .. Transitions(Boxes)]);
    }

    private static StepInput Correlation(double t)
    {
        double G1(double r) => Math.Pow(1 + r / 0.4, -t / 1300) * Math.Exp(-r * Math.Exp((t - 260) / 14));
        var curve = Curve(
            "g1",
            "r [um]",
            Steps(0, 50, 200),
            ("g1", r => Measured(G1(r), r / 6000)),
            ("g1_C", r => Measured(G1(r) - 0.3 * Math.Exp(-r), r / 6000))
        );
        return Gas(t)
            .Then("g1", new StepResult { Tables = { curve } })
            .Then(
                "decay",
                new StepResult
                {
                    Tables =
                    {
                        curve,
                        Curve(
                            "model",
                            "r [um]",
                            Steps(4, 17, 50),
                            ("fit", r => G1(8) * Math.Pow(r / 8, Math.Log(G1(14) / G1(5)) / Math.Log(14 / 5.0)))
                        ),
                    },
                }.Add("healing_length [um]", 0.41)
            );
    }

    public static IEnumerable<Figure> Curves()
    {
        var fits = Chosen.Select(Correlation).ToList();
        var currents = new StepResult
        {
            Tables =
            {
                Curve(
                    "chi",
                    "k [/um]",
                    Steps(0.06, 1, 16),
                    ("chi_l", k => Measured(40 - 5 * k * k + Math.Sin(90 * k), 1)),
                    ("chi_t", k => Measured(20 + 9 * k + Math.Sin(70 * k), 0.7))
                ),
                Curve("model", "k [/um]", Steps(0, 1, 50), ("chi_l", k => 40 - 5 * k * k), ("chi_t", k => 20 + 9 * k)),
            },
        };
        yield return Join(
            new(),
            Plot(new(), fits),
            Plot(
                new()
                {
                    LogX = true,
                    LogY = true,
                    YRange = [0.01, 1],
                },
                fits
            )
        );
        yield return Plot(
            new()
            {
                Y = ["g1", "g1_C"],
                XRange = [0, 5],
                Vertical = [new() { Value = "healing_length" }],
            },
            fits
        );
        yield return Plot(new() { Y = ["chi_l", "chi_t"] }, Gas(205).Then("superfluid", currents));
        yield return Plot(new(), Steps(100, 245, 30).Select(t => Correlation(t).Upstream[0]));
        yield return Plot(new() { X = "T", Y = ["n_lambda2"] }, Gas(200).Then("gas", "n_lambda2", Measured(7.8, 0.2)));
    }

    private static Picture Phase(int pairs, Random random)
    {
        var centres = Enumerable
            .Range(0, pairs)
            .Select(_ =>
                (X: 2 + 46 * random.NextDouble(), Y: 2 + 46 * random.NextDouble(), Size: 3 * random.NextDouble() - 1.5)
            );
        var vortices = centres
            .SelectMany(pair => new Marker[] { new(pair.X, pair.Y, 1), new(pair.X + pair.Size, pair.Y + 1, -1) })
            .ToArray();
        double Angle(double x, double y) =>
            vortices.Take(24).Sum(v => v.Sign * Math.Atan2(y - v.Y, x - v.X))
            + 2 * Math.Sin(x / 9)
            + 2 * Math.Cos(y / 7)
            + random.NextDouble();
        return Picture("phase [rad]", Box.Square(50), 256, 256, (x, y) =>
            Math.IEEERemainder(Angle(x, y), 2 * Math.PI)
        ) with
        {
            Cyclic = true,
            Markers = vortices,
        };
    }

    private static Picture Fringes(double t, Random random)
    {
        double Shift(double x) => t / 100 * Math.Sin(x / 7 + t);
        double Density(double x, double z) =>
            Math.Exp(-z * z / 900) * (1 + 0.6 * Math.Cos(z / 2.5 + Shift(x))) + 0.2 * random.NextDouble();
        var across = Steps(0, 80, 60);
        return Picture("column_density [/um^2]", new(80, 100), 400, 500, (x, z) => Density(x, z - 50)) with
        {
            Y = "z [um]",
            Bottom = -50,
            Overlays = [new("fitted crest", across, [.. across.Select(x => -2.5 * Shift(x))], Style: SeriesStyle.Line)],
        };
    }

    public static IEnumerable<Figure> Pictures()
    {
        var random = new Random(1);
        var phases = Chosen
            .Select(
                (t, i) => Gas(t).Then("vortices", new StepResult { Pictures = { Phase(1 + 11 * i * i * i, random) } })
            )
            .ToList();
        var shots = Enumerable
            .Range(1, 12)
            .Select(i => Fringes(20 * i, random) with { Title = $"shot_{{{i}}} a.tif" })
            .ToList();
        var sheet = new StepResult();
        shots.ForEach(sheet.Pictures.Add);
        var fringes = Chosen
            .Select(t => Gas(t).Then("fringes", new StepResult { Pictures = { Fringes(t, random) } }))
            .ToList();
        yield return Show(new(), phases);
        yield return Show(new(), new StepInput("fringes", sheet));
        yield return Show(new() { Marks = false }, [.. fringes, fringes[^1] with { Step = "unblurred" }]);
        yield return Join(new(), Plot(new(), Correlation(200)), Show(new(), phases.Take(3)));
        yield return Show(new(), phases[1], fringes[1]);
        yield return Show(new(), phases[2]);
    }
}
