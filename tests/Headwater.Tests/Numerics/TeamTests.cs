using Headwater.Numerics;

namespace Headwater.Tests.Numerics;

public class TeamTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(4)]
    public void Every_item_runs_once_in_loops_of_every_length(int threads)
    {
        using var team = new Team(threads);
        for (var loop = 0; loop < 2000; loop++)
        {
            var runs = new int[loop % 23];
            team.For(runs.Length, item => team.For(2, _ => Interlocked.Increment(ref runs[item])));
            Assert.All(runs, count => Assert.Equal(2, count));
        }
    }

    [Fact]
    public void A_failure_reaches_the_caller_and_leaves_the_team_usable()
    {
        using var team = new Team(3);
        Assert.Throws<DivideByZeroException>(() => team.For(50, item => _ = 1 / (item - 37)));
        var sum = 0;
        team.For(10, item => Interlocked.Add(ref sum, item));
        Assert.Equal(45, sum);
    }
}
