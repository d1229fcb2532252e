using CField.Engine.Exchange;

namespace CField.Engine.Python;

/// <summary>Sends each sample to a function, and records what comes back.</summary>
internal abstract class PythonObservable : PythonPlugin, IObservable
{
    private const int MostWarnings = 5;

    // A warning travels as the name of an empty list, so that it is kept with its block of samples across a restart.
    private const string WarningMark = "warning: ";

    public PythonObservable(PythonFunction function, object? options, ITaskContext context)
        : base(function, options, context) { }

    private IFieldTransform Transform => field ??= Function.NewTransform();

    public void Measure(Sample sample, Measurements into)
    {
        var reply = Call(SampleMessages.Call(sample, Transform), need => SampleMessages.Part(need, sample, Transform));

        var returned = new ReturnedNumbers(reply);
        foreach (var (label, value) in returned.Values.Zip(returned.Flat))
        {
            into.Add(label, value);
        }

        foreach (var (_, columns) in returned.Tables())
        {
            var axis = columns[0];
            foreach (var curve in columns.Skip(1))
            {
                into.Add(axis.Label, returned.Flat.AsSpan(axis.Cells), curve.Label, returned.Flat.AsSpan(curve.Cells));
            }
        }

        foreach (var warning in reply.Texts("warnings"))
        {
            into.AddList(WarningMark + warning, []);
        }
    }

    public StepResult Summarize(Averages averages, StepInput source)
    {
        var result = averages.ToResult();
        var marked = result.Tables.Where(list => list.Name.StartsWith(WarningMark, StringComparison.Ordinal)).ToList();
        marked.ForEach(list => result.Tables.Remove(list));
        foreach (var list in marked.Take(MostWarnings))
        {
            result.Warnings.Add(list.Name[WarningMark.Length..]);
        }

        return result;
    }
}
