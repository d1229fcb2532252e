using System.Text.Json.Nodes;
using CField.Engine.Exchange;
using CField.Engine.Execution;

namespace CField.Engine.Python;

/// <summary>
/// Runs a function on plain numbers, and again on every jackknife replica of the inputs that it asked for. So what it
/// returns has errors that allow for all correlations, as if it had done its arithmetic on estimates.
/// </summary>
internal abstract class PythonStep : PythonPlugin, IStep
{
    private readonly OrderedDictionary<string, NamedData> used = [];
    private StepData data = new([], gathers: false);
    private Gas? gas;

    public PythonStep(PythonFunction function, object? options, ITaskContext context)
        : base(function, options, context) { }

    public StepResult Run(IReadOnlyList<StepInput> inputs)
    {
        data = new(inputs, gathers: Context is TaskContext { Gathers: true });
        gas = inputs.Select(input => input.Gas).FirstOrDefault(known => known is not null);
        used.Clear();

        var reply = Checked(Evaluate(replica: null));
        var returned = new ReturnedNumbers(reply);
        var result = new StepResult();
        foreach (var warning in reply.Texts("warnings"))
        {
            result.Warnings.Add(warning);
        }

        var estimates = Jackknife(returned, result.Warnings);
        foreach (var (label, estimate) in returned.Values.Zip(estimates))
        {
            _ = result.Add(label, estimate);
        }

        foreach (var (name, columns) in returned.Tables())
        {
            result.Tables.Add(new(name, [.. columns.Select(part => ToColumn(part.Label, estimates[part.Cells]))]));
        }

        return result;
    }

    // A column that no replica moves, such as an axis, has no errors.
    private static Column ToColumn(Label label, Estimate[] cells) =>
        cells.All(cell => cell.Error == 0) ? Column.Exact(label, cells.Select(cell => cell.Value)) : new(label, cells);

    private Estimate[] Jackknife(ReturnedNumbers central, IList<string> warnings)
    {
        Estimate[] estimates;
        int known;
        bool hasFailed;

        // A replica may take another branch and ask for a new name. All is then repeated with that input varied too.
        do
        {
            (known, hasFailed) = (used.Count, false);
            var isCentral = true;
            estimates = Estimate.DeriveMany([.. used.Values.SelectMany(named => named.Cells)], replica =>
            {
                Context.Cancellation.ThrowIfCancellationRequested();
                var again = isCentral ? central : new ReturnedNumbers(Evaluate(replica));
                isCentral = false;
                hasFailed |= again.Layout != central.Layout;
                return again.Layout == central.Layout ? again.Flat : [.. central.Flat.Select(_ => double.NaN)];
            });
        } while (used.Count > known);

        if (hasFailed)
        {
            warnings.Add(
                "The function fails, or returns other names or lengths, when a block of samples is left out. "
                    + "So its errors are unknown."
            );
        }

        return estimates;
    }

    /// <param name="replica">The cells of all that was used so far, end to end; null for the central values.</param>
    private Message Evaluate(double[]? replica) =>
        Attempt(new("call") { ["gas"] = SampleMessages.ToJson(gas) }, need => Answer(need, replica));

    private Message Answer(Message need, double[]? replica)
    {
        var name = need.Text("name");
        if ((used.GetValueOrDefault(name) ?? data.Find(name)) is not { } named)
        {
            return new("missing") { ["text"] = $"The inputs have no '{name}'.{Spelling.Suggest(name, data.Names)}" };
        }

        _ = used.TryAdd(name, named);
        var start = used.TakeWhile(other => other.Key != name).Sum(other => other.Value.Cells.Count);
        var values =
            need.Text("part") == "error" ? [.. named.Cells.Select(cell => cell.Error)]
            : start < replica?.Length ? replica[start..(start + named.Cells.Count)]
            : [.. named.Cells.Select(cell => cell.Value)];
        var shape = Message.List(named.Shape.Select(length => (JsonNode)length));
        return new Message("found") { ["shape"] = shape }.With("values", values);
    }
}
