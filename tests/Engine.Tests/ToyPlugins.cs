using System.Collections.Concurrent;
using System.Text;

namespace CField.Engine.Tests;

/// <summary>What the toy plugins did, and a way to disturb them.</summary>
internal static class Spy
{
    public static ConcurrentDictionary<string, int> Calls { get; } = [];

    public static Action<string, int> OnCall { get; set; }

    public static void Note(string what)
    {
        var count = Calls.AddOrUpdate(what, 1, (_, calls) => calls + 1);
        OnCall?.Invoke(what, count);
    }
}

/// <summary>One mode whose amplitude is level + an AR(1) process of unit variance.</summary>
[Plugin("walk", "A toy simulation.", ResultsVersion = 1)]
internal sealed class Walk(Walk.Options options, ITaskContext context) : ISimulation
{
    public int Samples => options.Samples;

    public double Interval => 1;

    public SimulationCost Cost() => new(options.Modes, 0.01, 1e-4, 1e-6);

    public void Prepare(ChainState state, IReadOnlyList<StepInput> inputs, Action checkpoint)
    {
        state.Field ??= new(ModeBasis.Circle(options.Box, 0), [0]);
        for (state["round"] ??= 0; state["round"] < 5; checkpoint())
        {
            Spy.Note("warm-up");
            Move(state, "warm-up", (long)state["round"]++);
        }
    }

    public IReadOnlyDictionary<string, double> Next(ChainState state, int index, Action checkpoint)
    {
        // Two halves, with a checkpoint in the middle of the sample.
        if (state["half"] is null)
        {
            Spy.Note("sample");
            Move(state, "sample", index);
            state["half"] = 1;
            checkpoint();
        }

        state["half"] = null;
        state.Time++;
        state.Field.Amplitudes[0] = options.Level + state["x"].Value + options.Drift * Math.Exp(-5.0 * index / Samples);
        return options.Temperature == 666
            ? throw new StepFailedException("too hot")
            : new Dictionary<string, double> { ["a/b"] = state.Field.Amplitudes[0].Real };
    }

    public bool IsEnough(ChainState prepared, Averages log) => log["a/b"].Error <= options.Target;

    public StepResult Describe(ChainState prepared, Averages log, IReadOnlyList<StepInput> inputs) =>
        new StepResult
        {
            Gas = new(options.Box) { Stationary = true, Temperature = options.Temperature },
        }
            .Add("T [nK]", options.Temperature)
            .Add("logged", log["a/b"]);

    private void Move(ChainState state, string purpose, long counter) =>
        state["x"] =
            options.Memory * (state["x"] ?? 0)
            + Math.Sqrt(1 - options.Memory * options.Memory)
                * new RandomStream(context.Seed, purpose, counter).NextGaussianPair().Real;

    internal sealed record Options
    {
        [Option("T.", Unit = "nK", Positive = true)]
        public double Temperature { get; init; } = 100;

        [Option("The box.", Max = 1000)]
        public Box Box { get; init; } = Box.Square(10);

        [Option("The mean.")]
        public double Level { get; init; } = 10;

        [Option("The correlation of successive samples.")]
        public double Memory { get; init; }

        [Option("The size of a transient.")]
        public double Drift { get; init; }

        [Option("The modes that it claims.")]
        public int Modes { get; init; } = 1;

        [Option("A nested plugin.", Default = "flat")]
        public required IIRegionModel Model { get; init; }

        [Option("The count.", Min = 1, Extent = true)]
        public int Samples { get; init; } = 250;

        [Option("The error to stop at.", Extent = true)]
        public double? Target { get; init; }
    }
}

[Plugin("flat", "A toy model.")]
internal sealed class Flat(Flat.Options options) : IIRegionModel
{
    public double Density(CFieldState state) => options.Density;

    public double[] Correlation(CFieldState state, IReadOnlyList<double> distances) =>
        [.. distances.Select(_ => options.Density)];

    internal sealed record Options
    {
        [Option("The density.", Unit = "/um^2")]
        public double Density { get; init; } = 1;
    }
}

/// <summary>The amplitude a, and the line a·x.</summary>
[Plugin("amplitude", "A toy observable.")]
internal sealed class Amplitude(Amplitude.Options options) : IObservable
{
    public void Measure(Sample sample, Measurements into)
    {
        Spy.Note("measure");
        var a = options.Scale * sample.Modes.Amplitudes[0].Real;
        into.Add(
            "a",
            options.Trouble switch
            {
                Trouble.Throws => Array.Empty<double>()[sample.Index],
                Trouble.DoesNotApply => throw new NotApplicableException("it needs luck"),
                Trouble.GivesNan when sample.Index < 3 => double.NaN,
                _ => a,
            }
        );
        into.Add("x [um]", [1, 2, 3], "y", [a, 2 * a, 3 * a]);
    }

    public StepResult Summarize(Averages averages, StepInput source) =>
        averages.ToResult().Add("n_I", source.Method<IIRegionModel>().Density(default));

    internal enum Trouble
    {
        None,
        Throws,
        DoesNotApply,
        GivesNan,
    }

    internal sealed record Options
    {
        [Option("A factor.")]
        public double Scale { get; init; } = 1;

        [Option("What goes wrong.")]
        public Trouble Trouble { get; init; }

        [Option("Files that it depends on.")]
        public InputFiles? Input { get; init; }
    }
}

[Plugin("slope", "A toy fitter.")]
internal sealed class Slope(Slope.Options options) : IFitter
{
    public IReadOnlyList<Label> Parameters => ["slope"];

    public Fit Fit(Curve curve)
    {
        var points = curve
            .X.Zip(curve.Y)
            .Where(point =>
                point.First >= options.Range[0].In(curve.Gas) && point.First <= options.Range[1].In(curve.Gas)
            )
            .ToList();
        return points.Count < 2
            ? CField.Fit.None("too few points")
            : new([points.Sum(point => point.First * point.Second) / points.Sum(point => point.First * point.First)]);
    }

    internal sealed record Options
    {
        [Option("The range.", Count = 2)]
        public IReadOnlyList<Distance> Range { get; init; } = [new(0), new(1000)];
    }
}

[Plugin("list", "A toy plotter.")]
internal sealed class ListPlot(ListPlot.Options options) : IPlotter
{
    public Figure Plot(IReadOnlyList<StepInput> inputs) =>
        options.Y == "T" || inputs.Any(input => input.Find(options.Y) is not null)
            ? new(string.Join(' ', inputs.Select(input => input.Find(options.Y)?.Estimate)), [])
            : throw new InputException($"there is no {options.Y}", "y");

    internal sealed record Options
    {
        [Option("What to list.")]
        public string Y { get; init; } = "T";
    }
}

[Plugin("png", "A toy renderer.")]
internal sealed class CaptionRenderer : IFigureRenderer
{
    public byte[] Render(Figure figure) => Encoding.UTF8.GetBytes(figure.Caption);
}

[Plugin("text-report", "A toy report.")]
internal sealed class TextReport : IReportWriter
{
    public string FileName => "report.txt";

    public byte[] Write(Report report) =>
        Encoding.UTF8.GetBytes(
            string.Join(
                '\n',
                report
                    .Figures.Select(figure => figure.Caption)
                    .Concat(report.Remarks.Select(remark => $"{remark.Place}: {remark.Text}"))
            )
        );
}
