namespace CField.Cli;

/// <summary>Turns how a command ended into a message without a stack trace, and an exit code.</summary>
internal static class ExitCodes
{
    public const int Done = 0,
        StepFailed = 1,
        BadInput = 2,
        Interrupted = 130;

    public static int Guard(Func<int> command)
    {
        try
        {
            return command();
        }
        catch (OperationCanceledException)
        {
            Console.Error.WriteLine("Interrupted. The work so far is saved, and the same command carries on.");
            return Interrupted;
        }
        catch (Exception error)
        {
            var message = error is InputException ? error.Message : Engine.Execution.TaskRunner.Describe(error);
            foreach (var line in message.Split('\n'))
            {
                Console.Error.WriteLine("error: " + line);
            }

            return error is InputException ? BadInput : StepFailed;
        }
    }
}
