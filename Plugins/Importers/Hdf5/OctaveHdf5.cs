namespace CField.Importers;

/// <summary>
/// Octave's save -hdf5. A variable is a marked group with a dataset named "value", in column-major order.
/// In a struct, "value" is a group of such variables.
/// </summary>
internal static class OctaveHdf5
{
    /// <summary>The variable's name, as psi or run/psi; null if Octave did not write the dataset.</summary>
    public static string? VariableName(NamedDataset found) =>
        found.Groups[0].Has("OCTAVE_NEW_FORMAT") && ArrayNames.Leaf(found.Name) == "value"
            ? string.Join('/', found.Name.Split('/').Where((_, depth) => depth % 2 == 0))
            : null;

    /// <summary>Octave stores a range such as 0:0.5:8 as its three numbers. Null for anything else.</summary>
    public static StoredArray? Range(NamedDataset found, Hdf5Storage storage)
    {
        var members = found.Dataset.Type.Members;
        if (VariableName(found) is not { } name || members is not [{ Name: "base" }, _, { Name: "increment" }])
        {
            return null;
        }

        var bytes = found.Dataset.ReadOne(storage).Bytes;
        double Number(Hdf5Member member) =>
            member.Type.Decode(bytes.Span.Slice(member.Offset, member.Type.Size)).Real[0];
        return MemoryArrays.Range(name, first: Number(members[0]), limit: Number(members[1]), step: Number(members[2]));
    }
}
