using System.Numerics;

namespace CField.Numerics;

/// <summary>
/// The <see cref="SplitStep{T}"/>s of all components of a gas, which may have only one, taken side by side.
/// </summary>
/// <typeparam name="T">double or float.</typeparam>
public sealed unsafe class LinkedSplitStep<T> : IDisposable
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly SplitStep<T>[] parts;
    private readonly AlignedBuffer<T>[] fields;
    private readonly double[] paces;
    private readonly LinkPasses<T>? links;

    /// <summary>Plans the steps for a lattice. Damping needs a reservoir for each component.</summary>
    public LinkedSplitStep(Dynamics dynamics, double gamma)
    {
        parts = [.. dynamics.Parts().Select(part => new SplitStep<T>(part, gamma))];
        fields = Array.ConvertAll(parts, part => new AlignedBuffer<T>(part.Term.Length));
        paces = [.. parts.Select((_, a) => dynamics.Pace(a))];
        links = dynamics.Components.Count > 0 ? new(dynamics, parts.Select(part => part.Term.Kernel)) : null;
    }

    /// <summary>Packs and measures a component.</summary>
    public CubicTerm<T> Term(int component) => parts[component].Term;

    /// <summary>The packed vector of a component, which the steps change in place.</summary>
    public Span<T> Field(int component) => fields[component].Span;

    /// <summary>Takes equal steps. Times are the mixture's, and a mixture takes one thread.</summary>
    public void Advance(double time, double step, int steps, Random random, int threads)
    {
        if (links is null)
        {
            parts[0].Term.Threads = threads;
            parts[0].Advance(Field(0), time, step, steps, random);
            return;
        }

        for (var a = 0; a < parts.Length; a++)
        {
            parts[a].Prepare(time * paces[a], step * paces[a], random);
            parts[a].Open((T*)fields[a].Address, time * paces[a]);
        }

        var factors = new LocalFactors[parts.Length];
        for (var done = 1; done <= steps; done++)
        {
            var middle = time + (done - 0.5) * step;
            for (var a = 0; a < parts.Length; a++)
            {
                factors[a] = parts[a].LocalAt(middle * paces[a], step * paces[a]);
            }

            links.Turn(parts[0].Operation, factors, middle, step);
            for (var a = 0; a < parts.Length; a++)
            {
                parts[a].GoOn(isLast: done == steps, (time + done * step) * paces[a]);
            }
        }
    }

    /// <inheritdoc/>
    public void Dispose() => Array.ForEach(parts, part => part.Dispose());
}
