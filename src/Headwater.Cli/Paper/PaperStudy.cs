namespace Headwater.Cli.Paper;

/// <summary>One published run, repeated.</summary>
/// <param name="Experiment">The problem and its data.</param>
/// <param name="AtPlateau">With the N that the plateau rule gives on our noise.</param>
/// <param name="AtPublished">With the paper's N.</param>
internal sealed record Comparison(Experiment Experiment, Attempt AtPlateau, Attempt AtPublished)
{
    public PublishedRun Published => Experiment.Published;

    /// <summary>The largest distance of one of our peaks from the paper's.</summary>
    public double Gap => AtPublished.Peaks.Zip(Published.Peaks, (ours, theirs) => Math.Abs(ours - theirs)).Max();
}

/// <summary>One value of λ, with its result or else why there is none.</summary>
internal sealed record LambdaTrial(int Lambda, Attempt? Result, string? Failure = null)
{
    public static LambdaTrial Of(int lambda, Func<Attempt> reconstruct)
    {
        try
        {
            return new(lambda, reconstruct());
        }
        catch (NoResultException failure)
        {
            // That a large λ breaks the method is one of the things the study shows.
            return new(lambda, null, failure.Message);
        }
    }
}

/// <summary>The paper's six runs and its study of λ.</summary>
internal sealed record PaperStudy(IReadOnlyList<Comparison> Runs, IReadOnlyList<LambdaTrial> Lambdas)
{
    /// <summary>The λ of the six runs, and the last of the study.</summary>
    public const int UsualLambda = 4, LastLambda = 7;

    public Comparison LambdaBase => Runs.Single(run => run.Published == PublishedRun.LambdaBase);

    public static PaperStudy Run(Invocation call)
    {
        var study = new PaperStudy([.. PublishedRun.All.Select((published, i) => Compare(published, call, (double)i / PublishedRun.All.Count))], []);
        return study with { Lambdas = [.. Enumerable.Range(0, LastLambda + 1).Select(lambda => Vary(study.LambdaBase, lambda, call))] };
    }

    private static Comparison Compare(PublishedRun published, Invocation call, double done)
    {
        call.Terminal.Report("Repeating the six runs", done);
        var experiment = new Experiment(published, call.Assignments, call.Threads, call.Cancellation);
        var atPlateau = experiment.Reconstruct(null, UsualLambda);
        var agree = atPlateau.Picard.Truncation == published.Truncation;
        return new(experiment, atPlateau, agree ? atPlateau : experiment.Reconstruct(published.Truncation, UsualLambda));
    }

    private static LambdaTrial Vary(Comparison run, int lambda, Invocation call)
    {
        call.Terminal.Report("Varying lambda", lambda / (LastLambda + 1.0));
        return LambdaTrial.Of(lambda, () => lambda == UsualLambda ? run.AtPublished : run.Experiment.Reconstruct(run.Published.Truncation, lambda));
    }
}
