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

    /// <summary>The names that link to other files.</summary>
    public List<string> ExternalLinks { get; } = [];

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

            if (link is { Address: null, Path: null })
            {
                ExternalLinks.Add(prefix + link.Name);
            }

            // MATLAB keeps the contents of cells and objects in groups whose names start with '#'.
            if (link.Name.StartsWith('#') || Follow(link, group.Address, 0) is not { } address)
            {
                continue;
            }

            var child = new Hdf5Object(storage, address);
            if (child.IsDataset && Hdf5Space.Read(child.Require(Hdf5Message.Dataspace)) is { } space)
            {
                Datasets.Add(new(prefix + link.Name, new(child, space), attributes));
            }
            else if (child.IsGroup && ancestors.Length <= MostDepth && !ancestors.Contains(address))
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
