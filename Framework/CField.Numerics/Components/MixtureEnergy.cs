using System.Numerics;

namespace CField.Numerics;

/// <summary>
/// What <see cref="FieldEnergy"/> does for a mixture: each component's own energy, and that of the links.
/// </summary>
internal sealed class MixtureEnergy : IDisposable
{
    private readonly Dynamics dynamics;
    private readonly FieldEnergy[] parts;
    private readonly LinkPasses<double> links;
    private readonly ArraySegment<double> packed;
    private readonly Complex[] ofLinks;
    private readonly double[] paces;
    private readonly int modes;

    public MixtureEnergy(Dynamics dynamics)
    {
        (this.dynamics, modes) = (dynamics, dynamics.Basis.OfComponent.Count);
        parts = [.. dynamics.Components.Select(part => new FieldEnergy(part))];
        paces = [.. parts.Select((_, a) => dynamics.Pace(a))];
        links = new(dynamics, parts.Select(part => part.Term.Kernel));
        (packed, ofLinks) = (parts[0].Term.NewVector(), new Complex[dynamics.Basis.Count]);
    }

    public double Of(ReadOnlySpan<Complex> amplitudes, double time)
    {
        var (joined, energy) = (dynamics.Links(time), 0.0);
        for (var a = 0; a < parts.Length; a++)
        {
            energy += paces[a] * parts[a].Of(amplitudes.Slice(a * modes, modes), time * paces[a]);
        }

        Array.Clear(ofLinks);
        if (Array.Exists(joined, link => link.Coupling != 0))
        {
            energy += Contact(amplitudes, time);
        }

        foreach (var (a, b, _, rate) in joined.Where(link => link.Tunnelling != 0))
        {
            for (int i = a * modes, j = b * modes; i < (a + 1) * modes; i++, j++)
            {
                energy -= 2 * rate * FieldEnergy.Dot(amplitudes[i], amplitudes[j]);
                ofLinks[i] -= rate * amplitudes[j];
                ofLinks[j] -= rate * amplitudes[i];
            }
        }

        return energy;
    }

    public Complex Gradient(int mode, Complex c) =>
        paces[mode / modes] * parts[mode / modes].Gradient(mode % modes, c) + ofLinks[mode];

    public double Work(int mode, Complex c) =>
        paces[mode / modes] * parts[mode / modes].Work(mode % modes, c) + FieldEnergy.Dot(c, ofLinks[mode]);

    public void Dispose() => Array.ForEach(parts, part => part.Dispose());

    // Each g_ab·n_a·n_b is in the force on both components.
    private double Contact(ReadOnlySpan<Complex> amplitudes, double time)
    {
        for (var a = 0; a < parts.Length; a++)
        {
            parts[a].Term.Pack(amplitudes.Slice(a * modes, modes), packed);
            parts[a].Term.GoIn(packed);
        }

        links.Force(factors: null, time);
        for (var a = 0; a < parts.Length; a++)
        {
            parts[a].Term.ComeOut(packed, paces[a] / parts[a].Term.Kernel.Gain);
            parts[a].Term.Unpack(packed, ofLinks.AsSpan(a * modes, modes));
        }

        var twice = 0.0;
        for (var i = 0; i < ofLinks.Length; i++)
        {
            twice += FieldEnergy.Dot(amplitudes[i], ofLinks[i]);
        }

        return twice / 2;
    }
}
