namespace CField.Observables;

/// <summary>The point about which a cloud is measured.</summary>
internal record CentreOptions
{
    [Option("The centre of the cloud; auto is the middle of the box.", Unit = "um", Count = 2)]
    public IReadOnlyList<double>? Centre { get; init; }

    /// <summary>The centre in µm from the grid's first point.</summary>
    public (double X, double Y) CentreOnGrid(Gas gas) => gas.OnGrid(Centre);
}
