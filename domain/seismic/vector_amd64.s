#include "go_asm.h"
#include "textflag.h"

DATA lanes<>+0(SB)/8, $0x0706050403020100
GLOBL lanes<>(SB), RODATA|NOPTR, $8

// func shakeOctets(octets *octet, count int, site *vector, hit *int32, values *float64) int
TEXT ·shakeOctets(SB), NOSPLIT, $0-48
	MOVQ octets+0(FP), SI
	MOVQ count+8(FP), CX
	MOVQ site+16(FP), AX
	MOVQ hit+24(FP), R8
	MOVQ values+32(FP), R9
	XORQ DX, DX

	VBROADCASTSD vector_x(AX), Z8
	VBROADCASTSD vector_y(AX), Z9
	VBROADCASTSD vector_z(AX), Z10
	LEAQ         ·vectorConstants(SB), AX
	VBROADCASTSD 0(AX), Z16  // 1/560
	VBROADCASTSD 8(AX), Z17  // 1/90
	VBROADCASTSD 16(AX), Z18 // 1/12
	VBROADCASTSD 24(AX), Z19 // 1
	VBROADCASTSD 32(AX), Z20 // the earth's radius, squared
	VBROADCASTSD 40(AX), Z21 // ln 2
	VBROADCASTSD 48(AX), Z22 // 1/5
	VBROADCASTSD 56(AX), Z23 // 1/4
	VBROADCASTSD 64(AX), Z24 // 1/3
	VBROADCASTSD 72(AX), Z25 // 1/2
	LEAQ         ·logSteps(SB), AX
	VMOVUPD      0(AX), Z26  // sixteen logarithms
	VMOVUPD      64(AX), Z27
	VMOVUPD      128(AX), Z28 // sixteen inverses
	VMOVUPD      192(AX), Z29
	MOVQ         $0xffffffffffff, AX
	VPBROADCASTQ AX, Z30
	MOVQ         $1023, AX
	VPBROADCASTQ AX, Z31
	VPMOVZXBD    lanes<>(SB), Y11 // the sources' numbers
	MOVQ         $8, AX
	VPBROADCASTD AX, Y12

next:
	// Z0 = chord2, and K1 the sources that reach the site.
	VMOVUPD octet_x(SI), Z0
	VMOVUPD octet_y(SI), Z1
	VMOVUPD octet_z(SI), Z2
	VSUBPD  Z8, Z0, Z0
	VSUBPD  Z9, Z1, Z1
	VSUBPD  Z10, Z2, Z2
	VMULPD  Z0, Z0, Z0
	VMULPD  Z1, Z1, Z1
	VMULPD  Z2, Z2, Z2
	VADDPD  Z1, Z0, Z0
	VADDPD  Z2, Z0, Z0
	VCMPPD  $2, octet_reach2(SI), Z0, K1

	// Z0 = the distance, from arc2 and the depth.
	VMULPD  Z16, Z0, Z1
	VADDPD  Z17, Z1, Z1
	VMULPD  Z0, Z1, Z1
	VADDPD  Z18, Z1, Z1
	VMULPD  Z0, Z1, Z1
	VADDPD  Z19, Z1, Z1
	VMULPD  Z20, Z0, Z0
	VMULPD  Z1, Z0, Z0
	VADDPD  octet_depth2(SI), Z0, Z0
	VSQRTPD Z0, Z0

	// Z1 = quickLog(distance + near), with t in Z4.
	VADDPD    octet_near(SI), Z0, Z1
	VPSRLQ    $48, Z1, Z2
	VMOVAPD   Z2, Z3
	VPERMI2PD Z27, Z26, Z2
	VPERMI2PD Z29, Z28, Z3
	VPANDQ    Z30, Z1, Z4
	VCVTQQ2PD Z4, Z4
	VMULPD    Z3, Z4, Z4
	VPSRLQ    $52, Z1, Z1
	VPSUBQ    Z31, Z1, Z1
	VCVTQQ2PD Z1, Z1
	VMULPD    Z21, Z1, Z1
	VADDPD    Z2, Z1, Z1
	VMULPD    Z22, Z4, Z5
	VSUBPD    Z5, Z23, Z5
	VMULPD    Z4, Z5, Z5
	VSUBPD    Z5, Z24, Z5
	VMULPD    Z4, Z5, Z5
	VSUBPD    Z5, Z25, Z5
	VMULPD    Z4, Z5, Z5
	VSUBPD    Z5, Z19, Z5
	VMULPD    Z4, Z5, Z5
	VADDPD    Z5, Z1, Z1

	// Z2 = logMotion.
	VMULPD  octet_spread(SI), Z1, Z1
	VMULPD  octet_absorb(SI), Z0, Z0
	VMOVUPD octet_level(SI), Z2
	VSUBPD  Z1, Z2, Z2
	VSUBPD  Z0, Z2, Z2

	// Append those that reach.
	VCOMPRESSPD.Z Z2, K1, Z3
	VPCOMPRESSD.Z Y11, K1, Y4
	VMOVUPD       Z3, (R9)(DX*8)
	VMOVDQU       Y4, (R8)(DX*4)
	KMOVB         K1, AX
	POPCNTL       AX, AX
	ADDQ          AX, DX

	VPADDD Y12, Y11, Y11
	ADDQ   $octet__size, SI
	DECQ   CX
	JNZ    next

	VZEROUPPER
	MOVQ DX, ret+40(FP)
	RET

// GRID loads gridStart, 1/cellWidth and cells into Z16 to Z18, and 0 into Z19.
#define GRID \
	LEAQ         ·gridConstants(SB), AX \
	VBROADCASTSD 0(AX), Z16             \
	VBROADCASTSD 8(AX), Z17             \
	VBROADCASTSD 16(AX), Z18            \
	VPXORQ       Z19, Z19, Z19

// AT sets Z0 to the places on the grid of the eight values at DI.
#define AT \
	VMOVUPD (DI), Z0    \
	VSUBPD  Z16, Z0, Z0 \
	VMULPD  Z17, Z0, Z0

// GATHER loads the float64s numbered Z1 from SI into Z2, and those after them into Z3.
#define GATHER \
	KXNORB     K0, K0, K2         \
	KXNORB     K0, K0, K3         \
	VPXORQ     Z2, Z2, Z2         \
	VPXORQ     Z3, Z3, Z3         \
	VGATHERQPD (SI)(Z1*8), K2, Z2 \
	VGATHERQPD 8(SI)(Z1*8), K3, Z3

// func payTree(expected *column, factor float64, values *float64, count int)
TEXT ·payTree(SB), NOSPLIT, $0-32
	MOVQ         expected+0(FP), SI
	VBROADCASTSD factor+8(FP), Z20
	MOVQ         values+16(FP), DI
	MOVQ         count+24(FP), CX
	GRID
	MOVQ         $(const_cells-1), AX
	VPBROADCASTQ AX, Z21

next:
	AT
	VMAXPD     Z19, Z0, Z0
	VMINPD     Z18, Z0, Z0
	VCVTTPD2QQ Z0, Z1
	VPMINUQ    Z21, Z1, Z1 // the cell
	VCVTQQ2PD  Z1, Z2
	VSUBPD     Z2, Z0, Z0  // how far across it
	GATHER
	VSUBPD     Z2, Z3, Z3
	VMULPD     Z0, Z3, Z3
	VADDPD     Z3, Z2, Z2
	VMULPD     Z20, Z2, Z2
	VMOVUPD    Z2, (DI)
	ADDQ       $64, DI
	DECQ       CX
	JNZ        next

	VZEROUPPER
	RET

// func payPolyline(line *polyline, cover *terms, values *float64, count int) int
TEXT ·payPolyline(SB), NOSPLIT, $0-40
	MOVQ         line+0(FP), SI
	ADDQ         $polyline_cells, SI
	MOVQ         cover+8(FP), BX
	MOVQ         values+16(FP), DI
	MOVQ         count+24(FP), CX
	XORQ         DX, DX
	GRID
	VBROADCASTSD 24(AX), Z20 // cellWidth
	VBROADCASTSD 32(AX), Z21 // 0.5
	VBROADCASTSD 40(AX), Z22 // 1
	VBROADCASTSD terms_value(BX), Z23
	VBROADCASTSD terms_deductible(BX), Z24
	VBROADCASTSD terms_share(BX), Z25
	VBROADCASTSD terms_limit(BX), Z26

next:
	CMPQ       DX, CX
	JGE        done
	AT
	VCMPPD     $13, Z19, Z0, K1    // at ≥ 0
	VCMPPD     $1, Z18, Z0, K1, K1 // and at < cells
	KORTESTB   K1, K1
	JCC        done
	VCVTTPD2QQ Z0, Z1
	VCVTQQ2PD  Z1, Z2
	VSUBPD     Z2, Z0, Z0
	VMULPD     Z20, Z0, Z0         // x
	VPADDQ     Z1, Z1, Z1
	GATHER                         // start and gain
	VCMPPD     $13, Z19, Z3, K1
	KORTESTB   K1, K1
	JCC        done
	VMULPD     Z0, Z3, Z3
	VMULPD     Z21, Z0, Z0
	VADDPD     Z22, Z0, Z0
	VMULPD     Z0, Z3, Z3
	VADDPD     Z3, Z2, Z2          // the loss ratio
	VMULPD     Z23, Z2, Z2
	VSUBPD     Z24, Z2, Z2
	VMULPD     Z25, Z2, Z2
	VMAXPD     Z19, Z2, Z2
	VMINPD     Z26, Z2, Z2
	VMOVUPD    Z2, (DI)
	ADDQ       $64, DI
	INCQ       DX
	JMP        next

done:
	VZEROUPPER
	MOVQ DX, ret+32(FP)
	RET
