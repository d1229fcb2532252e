namespace CField;

/// <summary>A calculation on earlier results that fits no other kind. Superfluid estimators are steps.</summary>
public interface IStep
{
    /// <summary>Computes a result from those of the steps named by <c>of</c>.</summary>
    StepResult Run(IReadOnlyList<StepInput> inputs);
}
