using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Headwater.Tests;

/// <summary>The runtime has renamed these switches before, and ignores a name that it does not know.</summary>
public sealed class InstructionSetTests
{
    [Fact]
    public void The_switches_that_select_the_narrower_kernels_take_effect()
    {
        Assert.False(IsOff("DOTNET_EnableAVX512") && (Avx512F.IsSupported || Vector512.IsHardwareAccelerated));
        Assert.False(IsOff("DOTNET_EnableHWIntrinsic") && (Avx2.IsSupported || Vector128.IsHardwareAccelerated));
    }

    private static bool IsOff(string variable) => Environment.GetEnvironmentVariable(variable) == "0";
}
