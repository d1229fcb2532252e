using System.Collections;
using System.Reflection;
using PureHDF;
using PureHDF.VOL.Native;

namespace CField.Importers;

/// <summary>What PureHDF reads from a file but does not publish. Tests on files from h5py fail if a new version moves any of it.</summary>
internal static class Hdf5Internals
{
    private const BindingFlags Instance = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic;

    public static bool IsBigEndian(IH5DataType type) =>
        Get(type, "_dataType", "BitField", "ByteOrder")!.ToString() == "BigEndian";

    public static ulong Address(NativeDataset dataset) => (ulong)Get(dataset, "Reference", "Value")!;

    public static ulong Address(NativeObjectReference1 reference) => (ulong)Get(reference, "Value")!;

    public static bool HasExternalData(NativeDataset dataset) => Get(dataset, "InternalExternalFileList") is not null;

    public static ushort[] Filters(NativeDataset dataset) =>
        Get(dataset, "InternalFilterPipeline", "FilterDescriptions") is IEnumerable filters
            ? [.. filters.Cast<object>().Select(filter => (ushort)Get(filter, "Identifier")!)]
            : [];

    private static object? Get(object start, params string[] members) =>
        members.Aggregate((object?)start, (owner, name) => owner is null ? null
            : owner.GetType().GetProperty(name, Instance) is { } property ? property.GetValue(owner)
            : owner.GetType().GetField(name, Instance)!.GetValue(owner));
}
