namespace CField.Simulations;

internal static class FieldChanges
{
    public static ModeField WithAtoms(this ModeField field, double atoms)
    {
        var scale = Math.Sqrt(atoms / field.Norm());
        return field with { Amplitudes = Array.ConvertAll(field.Amplitudes, c => scale * c) };
    }

    /// <summary>The same waves in another basis of the box. Those that it lacks are dropped.</summary>
    public static ModeField In(this ModeField field, ModeBasis basis)
    {
        var amplitudes = new Complex[basis.Count];
        for (var mode = 0; mode < basis.Count; mode++)
        {
            amplitudes[mode] = field.Basis.IndexOf(basis.Nx[mode], basis.Ny[mode]) is >= 0 and var own
                ? field.Amplitudes[own]
                : 0;
        }

        return new(basis, amplitudes);
    }
}
