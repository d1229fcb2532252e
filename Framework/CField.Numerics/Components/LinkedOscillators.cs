using System.Numerics;

namespace CField.Numerics;

/// <summary>The <see cref="KickedOscillators{T}"/> of each component of a gas, which may have only one.</summary>
/// <typeparam name="T">double or float.</typeparam>
public sealed class LinkedOscillators<T> : IDisposable
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly KickedOscillators<T>[] parts;
    private readonly LinkPasses<T>? links;

    /// <summary>Plans the transforms for a problem whose potential stands still.</summary>
    public LinkedOscillators(Dynamics dynamics)
    {
        parts = [.. dynamics.Parts().Select(part => new KickedOscillators<T>(part))];
        links = dynamics.Components.Count > 0 ? new(dynamics, parts.Select(part => part.Kernel)) : null;
    }

    /// <summary>The components, to be loaded and read one by one.</summary>
    public IReadOnlyList<KickedOscillators<T>> Parts => parts;

    /// <summary>Kicks all components, each with its own offset.</summary>
    public void Kick(double time, IReadOnlyList<double> offsets, int shears, bool drift)
    {
        if (links is null)
        {
            parts[0].Kick(time, offsets[0], shears, drift);
            return;
        }

        links.Force([.. parts.Select((part, a) => part.FactorsFor(offsets[a]))], time: 0);
        Array.ForEach(parts, part => part.EndKick(time, shears, drift));
    }

    /// <inheritdoc/>
    public void Dispose() => Array.ForEach(parts, part => part.Dispose());
}
