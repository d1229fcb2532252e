using System.Numerics;
using System.Text.Json.Nodes;
using CField.Engine.Exchange;

namespace CField.Engine.Python;

/// <summary>Sends each sample to a function, which returns the field or the image that it becomes.</summary>
internal abstract class PythonSource : PythonPlugin, ISampleSource, IPreviewable
{
    private readonly Chain chain;

    public PythonSource(PythonFunction function, object? options, ITaskContext context)
        : base(function, options, context) => chain = new(this);

    private IFieldTransform Transform => field ??= Function.NewTransform();

    public Preview Preview(IReadOnlyList<Preview> inputs) => chain.Preview(inputs) with { Names = [] };

    public StepResult Describe(IReadOnlyList<StepInput> inputs) => chain.Describe(inputs);

    public IEnumerable<Sample> Read(IReadOnlyList<StepInput> inputs, StepResult description, int first, int count) =>
        chain.Read(inputs, description, first, count);

    private Sample Make(Sample sample)
    {
        var reply = Call(SampleMessages.Call(sample, Transform), need => SampleMessages.Part(need, sample, Transform));
        var (rows, columns, real) = ((int)reply["rows"]!, (int)reply["columns"]!, reply.Numbers("real")!);
        if (reply.Numbers("imaginary") is not null)
        {
            var psi = new Grid<Complex>(sample.Gas.Box, columns, rows, SampleMessages.ComplexOf(reply));

            // On the modes of the input, the field keeps its cutoff or its lattice.
            return sample.Modes is { Basis: var basis }
                ? new(sample.Gas, sample.Index) { Modes = Transform.InModes(psi, basis) }
                : new(sample.Gas, sample.Index) { Grid = psi };
        }

        var box = reply["box"] is JsonArray and [{ } width, { } height]
            ? new((double)width, (double)height)
            : sample.Gas.Box;
        return new(sample.Gas.OfImage(box, sample.Gas.Periodic && box == sample.Gas.Box), sample.Index)
        {
            Image = new(box, columns, rows, real),
            Shows = sample.Shows,
        };
    }

    private sealed class Chain(PythonSource source) : ChainedSource
    {
        protected override IReadOnlyList<Sample> Make(Sample sample, StepInput input) => [source.Make(sample)];
    }
}
