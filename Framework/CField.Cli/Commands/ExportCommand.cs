using CField.Cli.Terminal;
using CField.Engine.Documents;
using CField.Engine.Exchange;

namespace CField.Cli.Commands;

internal sealed class ExportCommand : HostCommand
{
    private readonly Argument<string> folder = new("RUN")
    {
        Description = "A finished run's output folder, such as results/quickstart.",
    };

    private readonly Argument<string?> step = new("STEP")
    {
        Description = "The step whose samples are wanted [default: the only one that has any].",
        Arity = ArgumentArity.ZeroOrOne,
    };

    private readonly Option<string[]> where = new("--where")
    {
        Description = "Keeps the sweep points with this value, as in temperature=150nK. May be repeated.",
        HelpName = "NAME=VALUE",
    };

    private readonly Option<string> grid = new("--grid")
    {
        Description = "The points along x and y, as in 256 or 256x128 [default: the grid that observables see].",
        HelpName = "N",
    };

    private readonly Option<string> output = new("--out")
    {
        Description = "The file to write [default: STEP.h5].",
        HelpName = "FILE",
    };

    private readonly Option<bool> serve = new("--serve")
    {
        Description = "Writes no file, but answers a program's requests for samples on standard input.",
    };

    public ExportCommand()
        : base("export", "Writes a step's fields or images to a plain HDF5 file.")
    {
        Add(folder);
        Add(step);
        Array.ForEach<Option>([where, grid, output, serve], Add);
    }

    protected override int Run(ParseResult parsed, HostSettings settings)
    {
        if (parsed.GetValue(serve))
        {
            JsonEvents.Start();
        }

        var log = JsonEvents.IsOn ? JsonEvents.Log : ProgressDisplay.Log;
        using var run = new FinishedRun(parsed.GetRequiredValue(folder), parsed.GetValue(step), settings, log);
        if (parsed.GetValue(serve))
        {
            new SampleServer(run, JsonEvents.Send).Serve(new BufferedStream(Console.OpenStandardInput()));
            return ExitCodes.Done;
        }

        var tasks = run.Where((parsed.GetValue(where) ?? []).Select(Condition));
        var size = parsed.GetValue(grid) is { } text ? GridSize.Parse(text) : (LatticeSize?)null;
        var path = Folder(parsed, output) ?? run.Step + ".h5";
        using var interruption = new Interruption();
        var count = new FieldExport(run, size, interruption.Token).Write(Path.GetFullPath(path), tasks);
        var groups = tasks.Count > 1 ? $", in a group for each of {tasks.Count} sweep points" : "";
        Console.WriteLine($"Wrote {Readable.Count(count, "sample")} to {path}{groups}.");
        return ExitCodes.Done;
    }

    private static (string Name, Node Value) Condition(string text) =>
        text.Split('=', 2, StringSplitOptions.TrimEntries) is [{ Length: > 0 } name, { Length: > 0 } value]
            ? (name, JsonReader.ReadValue(value, new("--where")))
            : throw new InputException($"--where {text}: expected NAME=VALUE, as in temperature=150nK.");
}
