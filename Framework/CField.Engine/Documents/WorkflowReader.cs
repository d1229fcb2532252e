namespace CField.Engine.Documents;

/// <summary>Reads a workflow file, or a shipped workflow by name, and merges what it includes.</summary>
internal sealed class WorkflowReader(string shippedFolder)
{
    private const string Extension = ".json";

    public IEnumerable<string> ShippedNames =>
        Directory.Exists(shippedFolder)
            ? Directory
                .EnumerateFiles(shippedFolder, "*" + Extension, SearchOption.AllDirectories)
                .Select(path => Path.GetRelativePath(shippedFolder, path)[..^Extension.Length].Replace('\\', '/'))
                .Where(name => !name.Contains('.', StringComparison.Ordinal))
                .Order(StringComparer.Ordinal)
            : [];

    public Workflow Read(string nameOrPath)
    {
        var path = Locate(nameOrPath, "", [])
            ?? throw new InputException(NotFound(nameOrPath, Environment.CurrentDirectory));
        var workflow = new Workflow();
        Merge(path, workflow, []);
        workflow.Stem = Path.GetFileNameWithoutExtension(path);
        if (path != nameOrPath && path != nameOrPath + Extension && File.Exists(nameOrPath + Extension))
        {
            workflow.Notices.Add(
                $"'{nameOrPath}' is the shipped workflow. For your own file, write {nameOrPath}{Extension}."
            );
        }

        return workflow;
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
                problems.Add(
                    member.Value.Place,
                    $"the {what} name '{member.Key}' must be 1 to 64 letters, digits, '-' and '_'."
                );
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
        var isNew = step["use"] is not null || StepCopies.IsCopy(step);
        if (step.Kind == NodeKind.Object && (old is not null || isNew))
        {
            var kept = old?.Members.Where(member => !isNew || member.Key is "of" or "over" or "where");
            workflow.Steps[name] = StepCopies.Patched(Node.Object(step.Place, kept ?? []), step);
            return;
        }

        // Null takes an included step out.
        var wasRemoved = step.Kind == NodeKind.Null && workflow.Steps.Remove(name);
        if (!wasRemoved)
        {
            var hint =
                workflow.Steps.Count > 0 && old is null
                    ? $" To change an included step, spell its name.{Spelling.Suggest(name, workflow.Steps.Keys)}"
                    : "";
            workflow.Problems.Add(
                step.Place,
                $"step '{name}' must be an object that names its plugin, as in {{ \"use\": \"g1\" }}.{hint}"
            );
        }
    }

    private static void AddPlugin(Workflow workflow, Node name)
    {
        if (Text(name, workflow.Problems) is null)
        {
            return;
        }

        if (name.FullPath() is { } path && Path.Exists(path))
        {
            workflow.Plugins.Add(path);
        }
        else
        {
            workflow.Problems.Add(name.Place, $"the plugin path {name} does not exist.");
        }
    }

    /// <summary>Applies one file on top of <paramref name="workflow"/>.</summary>
    private void Merge(string path, Workflow workflow, List<string> including)
    {
        var problems = workflow.Problems;
        var root = JsonReader.ReadFile(
            path,
            path.StartsWith(shippedFolder, StringComparison.Ordinal) ? Path.GetFileName(path) : path
        );
        if (TextFile.IsGuessed(path))
        {
            workflow.Notices.Add($"{path} is read as Western European text. If letters look wrong, save it as UTF-8.");
        }

        if (root["format"]?.Text == "cfield-provenance")
        {
            workflow.RecordedInputs = root["inputs"]?.Members ?? [];
            root = root["workflow"] ?? root;
        }

        if (root.Kind != NodeKind.Object)
        {
            throw Problems.Of(root.Place, "a workflow is a JSON object with \"steps\".");
        }

        if (root["version"] is { } version && Amount.Parse(version.Text) != new Amount(Workflow.Version, ""))
        {
            throw Problems.Of(
                version.Place,
                $"this CField reads workflows of version {Workflow.Version}, not {version}."
            );
        }

        problems.RequireKnownKeys(
            root,
            "a workflow",
            "$schema",
            "version",
            "name",
            "description",
            "include",
            "plugins",
            "parameters",
            "goesWith",
            "sweep",
            "steps"
        );
        including = [.. including, Path.GetFullPath(path)];
        foreach (var include in root["include"]?.OneOrMany ?? [])
        {
            var name = Text(include, problems) ?? "";
            Merge(LocateIncluded(name, include.Place, including), workflow, including);
        }

        workflow.Name = Text(root["name"], problems) ?? Path.GetFileNameWithoutExtension(path);
        workflow.Description = Text(root["description"], problems) ?? "";
        foreach (var plugin in root["plugins"]?.OneOrMany ?? [])
        {
            AddPlugin(workflow, plugin);
        }

        foreach (var (name, value) in Named(root["parameters"], "parameter", problems))
        {
            workflow.Pin(
                name,
                DerivedParameters.IsDerived(value)
                    ? value
                    : Node.Merge(workflow.Parameters.GetValueOrDefault(name), value)
            );
        }

        foreach (var (name, others) in Named(root["goesWith"], "parameter", problems))
        {
            workflow.GoesWith[name] = others.OneOrMany;
        }

        if (root["sweep"] is { } sweep)
        {
            SweepReader.Merge(
                workflow,
                sweep.Kind == NodeKind.List,
                [.. sweep.OneOrMany.Select(grid => Named(grid, "swept parameter", problems))]
            );
        }

        foreach (var (name, step) in Named(root["steps"], "step", problems))
        {
            MergeStep(workflow, name, step);
        }

        StepCopies.AddVariations(workflow);

        if (including.Count == 1)
        {
            FinishOutermost(root, workflow);
        }
    }

    private static void FinishOutermost(Node root, Workflow workflow)
    {
        if (workflow.Steps.Count == 0)
        {
            workflow.Problems.Add(root.Place, "the workflow has no steps.");
        }

        var sections = (root["sweep"]?.OneOrMany ?? []).Append(root["parameters"]);
        foreach (var (name, value) in sections.SelectMany(section => section?.Members ?? []))
        {
            workflow.Stated[name] = value.Place;
        }
    }

    private string LocateIncluded(string name, Place place, List<string> including)
    {
        if (Locate(name, place.Folder, including) is { } path)
        {
            return path;
        }

        var exists = Locate(name, place.Folder, []) is not null;
        throw Problems.Of(place, exists ? $"including '{name}' makes a cycle." : NotFound(name, place.Folder));
    }

    // A bare name means the shipped workflow, so that a user's file of the same name can include it.
    private string? Locate(string name, string folder, List<string> including)
    {
        if (name.Contains('\0', StringComparison.Ordinal))
        {
            return null;
        }

        var shipped = ShippedNames.Contains(name) ? Path.Combine(shippedFolder, name + Extension) : "";
        string[] candidates = [Path.Combine(folder, name), shipped, Path.Combine(folder, name + Extension)];
        return Array.Find(candidates, path => File.Exists(path) && !including.Contains(Path.GetFullPath(path)));
    }

    private string NotFound(string name, string folder)
    {
        var neighbours = Directory.EnumerateFiles(folder, "*" + Extension).Select(path => Path.GetFileName(path));
        return $"there is no workflow file '{name}', and no shipped workflow of that name."
            + Spelling.Suggest(name, ShippedNames.Concat(neighbours));
    }
}
