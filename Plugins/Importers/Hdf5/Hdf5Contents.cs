namespace CField.Importers;

/// <summary>A dataset under one of its names, with the attributes of the groups round it, innermost first.</summary>
internal sealed record NamedDataset(string Name, Hdf5Dataset Dataset, IReadOnlyList<Hdf5Attributes> Groups);

/// <summary>Walks every group of an HDF5 file.</summary>
internal sealed class Hdf5Contents
{
    private const int MostDepth = 16;

    private readonly Hdf5Storage storage;
    private readonly Dictionary<long, Dictionary<string, Hdf5Link>> members = [];
    private int visited;

    public Hdf5Contents(Hdf5Storage storage)
    {
        this.storage = storage;
        Walk(new(storage, storage.Root), "", [], []);
    }

    public List<NamedDataset> Datasets { get; } = [];

    /// <summary>The names that lead to no values in this file.</summary>
    public List<UnreadArray> DeadEnds { get; } = [];

    private void Walk(Hdf5Object group, string prefix, long[] ancestors, Hdf5Attributes[] attributes)
    {
        ancestors = [.. ancestors, group.Address];
        attributes = [new(group), .. attributes];
        foreach (var link in MembersOf(group.Address).Values.OrderBy(link => link.Name, StringComparer.Ordinal))
        {
            if (++visited > Limits.ArraysInFile)
            {
                throw new InputException(
                    Invariant($"it holds more than the limit of {Limits.ArraysInFile:N0} objects. Split it.")
                );
            }

            // MATLAB keeps the contents of cells and objects in groups whose names start with '#'.
            if (link.Name.StartsWith('#'))
            {
                continue;
            }

            if (Follow(link, group.Address, 0) is not { } address)
            {
                var cause = link.Path is null
                    ? "is a link to another file. Give that file, or save a plain copy."
                    : $"is a link to '{link.Path}', which is not in this file. Save a plain copy.";
                DeadEnds.Add(new(prefix + link.Name, cause));
                continue;
            }

            var child = new Hdf5Object(storage, address);
            if (child.IsDataset && Hdf5Space.Read(child.Require(Hdf5Message.Dataspace)) is { } space)
            {
                Datasets.Add(new(prefix + link.Name, new(child, space), attributes));
            }
            else if (child.IsDataset || (child.IsGroup && ancestors.Length > MostDepth))
            {
                var cause = child.IsDataset
                    ? "is empty."
                    : $"lies more than {MostDepth} groups deep. Save it higher up.";
                DeadEnds.Add(new(prefix + link.Name, cause, MayBeGrid: child.IsGroup));
            }
            else if (child.IsGroup && !ancestors.Contains(address))
            {
                Walk(child, $"{prefix}{link.Name}/", ancestors, attributes);
            }
        }
    }

    /// <summary>The address that a link leads to; null if it leads nowhere in this file.</summary>
    private long? Follow(Hdf5Link link, long group, int depth)
    {
        if (link.Path is null || depth == MostDepth || ++visited > Limits.ArraysInFile)
        {
            return link.Address;
        }

        long? found = link.Path.StartsWith('/') ? storage.Root : group;
        foreach (var part in link.Path.Split('/').Where(part => part is not ("" or ".")))
        {
            found =
                found is { } parent && MembersOf(parent).TryGetValue(part, out var next)
                    ? Follow(next, parent, depth + 1)
                    : null;
        }

        return found;
    }

    private Dictionary<string, Hdf5Link> MembersOf(long group)
    {
        if (!members.TryGetValue(group, out var links))
        {
            var all = Hdf5Link.Of(new(storage, group)).Take(Limits.ArraysInFile + 1);
            members[group] = links = all.DistinctBy(link => link.Name).ToDictionary(link => link.Name);
        }

        return links;
    }
}
