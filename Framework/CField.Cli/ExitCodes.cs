namespace CField.Cli;

/// <summary>Turns how a command ended into a message without a stack trace, and an exit code.</summary>
internal static class ExitCodes
{
    public const int Done = 0;
    public const int StepFailed = 1;
    public const int BadInput = 2;
    public const int Interrupted = 130;

    public static int Guard(Func<int> command)
    {
        try
        {
            return command();
        }
        catch (OperationCanceledException)
        {
            const string Message = "Interrupted. The work so far is saved, and the same command carries on.";
            Console.Error.WriteLine(Message);
            return Terminal.JsonEvents.IsOn ? Terminal.JsonEvents.Error(Interrupted, Message) : Interrupted;
        }
        catch (Exception error)
        {
            var message = error is InputException ? error.Message : Engine.Execution.TaskRunner.Describe(error);
            if (Terminal.JsonEvents.IsOn)
            {
                return Terminal.JsonEvents.Error(error is InputException ? BadInput : StepFailed, message, error);
            }

            foreach (var line in message.Split('\n'))
            {
                Console.Error.WriteLine("error: " + line);
            }

            return error is InputException ? BadInput : StepFailed;
        }
    }
}
