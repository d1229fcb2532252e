using CField.Cli.Scaffolding;
using CField.Engine.Catalog;
using CField.Engine.Documents;
using CField.Engine.Planning;

namespace CField.Cli.Commands;

/// <summary>Draws the simulations' <see cref="Preview.Pictures"/>, on one sheet.</summary>
internal static class PlanPreview
{
    private const int MostPictures = 12;
    private const int MostPoints = 48;

    public static void Write(Study study, string path)
    {
        if (!path.EndsWith(".png", StringComparison.OrdinalIgnoreCase))
        {
            throw new InputException($"--preview writes a .png file, not '{path}'.");
        }

        // Sweep points that look the same are shown once.
        var panels = study
            .Plan.Steps.SelectMany(step => step.Tasks.Take(MostPoints))
            .Where(task => task.Shot is null && task.Kind.GivesSamples && task.Kind != PluginKind.Source)
            .SelectMany(task => PicturesOf(task).Select(picture => (Task: task, Picture: picture)))
            .DistinctBy(shown => (shown.Task.Step.Name, shown.Picture.Title, Fingerprint(shown.Picture.Data)))
            .Take(MostPictures)
            .Select(shown => PanelOf(shown.Task, shown.Picture))
            .ToList();
        if (panels.Count == 0)
        {
            throw new InputException("--preview has nothing to draw: no simulation of this workflow has a potential.");
        }

        var problems = new Problems();
        var name = new Node(NodeKind.String, new("--preview"), "png");
        var renderer = new OptionBinder(study.Catalog, problems).Bind(name, typeof(IFigureRenderer));
        problems.ThrowIfAny();
        var figure = new Figure("", panels, Columns: Math.Min(panels.Count, 3));
        var image = renderer!.Build<IFigureRenderer>(new IdleContext()).Render(figure);
        NewFiles.Writing(path, () => File.WriteAllBytes(path, image));
    }

    private static Panel PanelOf(PlannedTask task, Picture picture)
    {
        var title = string.Join(", ", new[] { task.Title, picture.Title }.Where(part => part.Length > 0));
        return new(new(picture.X), new(picture.Y), []) { Picture = picture with { Title = title } };
    }

    private static int Fingerprint(Grid<double> data) =>
        data.Values.Aggregate(data.Box.GetHashCode(), HashCode.Combine);

    private static List<Picture> PicturesOf(PlannedTask task)
    {
        try
        {
            return [.. WithFilesRead(task).Pictures];
        }
        catch (Exception error) when (error is InputException or StepFailedException or NotApplicableException)
        {
            throw new InputException($"step '{task.Step.Name}': {error.Message}");
        }
    }

    // Planning opens no files, so the gas of a step that starts from them is still unknown.
    private static Preview WithFilesRead(PlannedTask task)
    {
        if (task.Preview.Gas is not null)
        {
            return task.Preview;
        }

        var inputs = task.Inputs.Where(input => input.Shot is null).ToList();
        return task.Recipe.Plugin.Build<object>(new IdleContext()) switch
        {
            ISampleSource files when inputs.Count == 0 => task.Preview with { Gas = files.Describe([]).Gas },
            IPreviewable step => step.Preview(inputs.ConvertAll(WithFilesRead)),
            _ => task.Preview,
        };
    }
}
