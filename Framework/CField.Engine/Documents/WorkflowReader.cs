namespace CField.Engine.Documents;

/// <summary>Reads a workflow file, or a shipped workflow by name, and merges what it includes.</summary>
internal sealed class WorkflowReader(string shippedFolder)
{
    private const string Extension = ".json";

    public IEnumerable<string> ShippedNames => Directory.Exists(shippedFolder)
        ? Directory.EnumerateFiles(shippedFolder, "*" + Extension, SearchOption.AllDirectories)
            .Select(path => Path.GetRelativePath(shippedFolder, path)[..^Extension.Length].Replace('\\', '/'))
            .Where(name => !name.Contains('.', StringComparison.Ordinal)).Order(StringComparer.Ordinal)
        : [];

    public Workflow Read(string nameOrPath)
    {
        var path = Locate(nameOrPath, "", []) ?? throw new InputException(NotFound(nameOrPath, Environment.CurrentDirectory));
        var workflow = new Workflow();
        var introduced = Merge(path, workflow, []);
        workflow.Stem = Path.GetFileNameWithoutExtension(path);
        RequireUse(workflow, introduced);
        return workflow;
    }

    private static void RequireUse(Workflow workflow, Dictionary<string, Place> introduced)
    {
        var used = workflow.Steps.Values.SelectMany(step => step.Walk().Select(Workflow.ReferenceIn).Concat(step["where"]?.Members.Select(member => member.Key) ?? []))
            .OfType<string>().Append(Workflow.SeedParameter).ToHashSet();
        foreach (var (name, place) in introduced.Where(parameter => !used.Contains(parameter.Key)))
        {
            workflow.Problems.Add(place, $"no step uses the parameter '{name}'; a step would write \"${name}\".{Spelling.Suggest(name, used)}");
        }
    }

    private static IEnumerable<KeyValuePair<string, Node>> Named(Node? section, string what, Problems problems)
    {
        if (section is { Kind: not NodeKind.Object })
        {
            problems.Add(section.Place, $"the {what}s must be an object, as in {{ \"name\": … }}, not {section}.");
        }

        foreach (var member in section?.Members ?? [])
        {
            if (!Workflow.IsName(member.Key))
            {
                problems.Add(member.Value.Place, $"the {what} name '{member.Key}' must be 1 to 64 letters, digits, '-' and '_'.");
            }

            yield return member;
        }
    }

    private static string? Text(Node? node, Problems problems)
    {
        if (node is { Kind: not NodeKind.String })
        {
            problems.Add(node.Place, $"expected text in quotes, not {node}.");
        }

        return node?.Kind == NodeKind.String ? node.Text : null;
    }

    // A step without "use" changes options of the included one. With "use" it is new, but keeps its place in the graph.
    private static void MergeStep(Workflow workflow, string name, Node step)
    {
        var old = workflow.Steps.GetValueOrDefault(name);
        if (step.Kind == NodeKind.Object && (old is not null || step["use"] is not null))
        {
            var kept = old?.Members.Where(member => step["use"] is null || member.Key is "of" or "over" or "where") ?? [];
            workflow.Steps[name] = step.Members.Aggregate(Node.Object(step.Place, kept), (merged, member) => merged.With(member.Key, member.Value));
        }
        else if (step.Kind != NodeKind.Null || !workflow.Steps.Remove(name))
        {
            var hint = workflow.Steps.Count > 0 && old is null ? $" To change an included step, spell its name.{Spelling.Suggest(name, workflow.Steps.Keys)}" : "";
            workflow.Problems.Add(step.Place, $"step '{name}' must be an object that names its plugin, as in {{ \"use\": \"g1\" }}.{hint}");
        }
    }

    /// <summary>Applies one file on top of <paramref name="workflow"/>, and returns the parameters that it is the first to name.</summary>
    private Dictionary<string, Place> Merge(string path, Workflow workflow, List<string> including)
    {
        var problems = workflow.Problems;
        var root = JsonReader.ReadFile(path, path.StartsWith(shippedFolder, StringComparison.Ordinal) ? Path.GetFileName(path) : path);
        root = root["format"]?.Text == "cfield-provenance" ? root["workflow"] ?? root : root;
        if (root.Kind != NodeKind.Object)
        {
            throw Problems.Of(root.Place, "a workflow is a JSON object with \"steps\".");
        }

        if (root["version"] is { } version && Amount.Parse(version.Text) != new Amount(Workflow.Version, ""))
        {
            throw Problems.Of(version.Place, $"this CField reads workflows of version {Workflow.Version}, not {version}.");
        }

        problems.RequireKnownKeys(root, "a workflow", "$schema", "version", "name", "description", "include", "plugins", "parameters", "sweep", "steps");
        including = [.. including, Path.GetFullPath(path)];
        foreach (var include in root["include"]?.OneOrMany ?? [])
        {
            var name = Text(include, problems) ?? "";
            var found = Locate(name, include.Place.Folder, including);
            _ = Merge(found ?? throw Problems.Of(include.Place, Locate(name, include.Place.Folder, []) is null ? NotFound(name, include.Place.Folder) : $"including '{name}' makes a cycle."), workflow, including);
        }

        workflow.Name = Text(root["name"], problems) ?? Path.GetFileNameWithoutExtension(path);
        workflow.Description = Text(root["description"], problems) ?? "";
        workflow.Plugins.AddRange(root["plugins"]?.OneOrMany.Select(plugin => Text(plugin, problems)).OfType<string>().Select(plugin => Path.GetFullPath(plugin, root.Place.Folder)) ?? []);

        var inherited = workflow.ParameterNames.ToHashSet();
        foreach (var (name, value) in Named(root["parameters"], "parameter", problems))
        {
            workflow.Pin(name, value);
        }

        if (root["sweep"] is { } sweep)
        {
            SweepReader.Merge(workflow, sweep.Kind == NodeKind.List, [.. sweep.OneOrMany.Select(grid => Named(grid, "swept parameter", problems))]);
        }

        foreach (var (name, step) in Named(root["steps"], "step", problems))
        {
            MergeStep(workflow, name, step);
        }

        if (including.Count == 1 && workflow.Steps.Count == 0)
        {
            problems.Add(root.Place, "the workflow has no steps.");
        }

        return (root["sweep"]?.OneOrMany ?? []).Append(root["parameters"]).SelectMany(section => section?.Members ?? [])
            .Where(member => !inherited.Contains(member.Key)).DistinctBy(member => member.Key).ToDictionary(member => member.Key, member => member.Value.Place);
    }

    // A bare name means the shipped workflow, so that a user's file of the same name can include it.
    private string? Locate(string name, string folder, List<string> including) => name.Contains('\0', StringComparison.Ordinal)
        ? null
        : new[] { Path.Combine(folder, name), ShippedNames.Contains(name) ? Path.Combine(shippedFolder, name + Extension) : "", Path.Combine(folder, name + Extension) }
            .FirstOrDefault(path => File.Exists(path) && !including.Contains(Path.GetFullPath(path)));

    private string NotFound(string name, string folder) =>
        $"there is no workflow file '{name}', and no shipped workflow of that name."
        + Spelling.Suggest(name, ShippedNames.Concat(Directory.EnumerateFiles(folder, "*" + Extension).Select(path => Path.GetFileName(path))));
}
