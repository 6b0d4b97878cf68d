"""What joints and markers are called, by the role that each plays for us.

Names are in lower case, without separators or their side. Within a role, the earlier name is preferred.
"""


def _table(**roles: str) -> dict[str, list[str]]:
    return {role: names.split() for role, names in roles.items()}


# Rigs name a joint after the bone that starts at it; cameras name the joint itself.
CENTRAL_JOINTS = _table(
    pelvis="pelvis hips hip spinebase hipcenter hipcentre midhip",
    spine="spinenavel spinenaval waist l3 abdomenupper abdomen spine001 spine spinemid spine1 spine01 "
    "spine03 chest torso",
    neck="spineshoulder shouldercenter shouldercentre neckbase necklower neck neck01 neck1 necktwist01 "
    "spine004 lowerneck thorax",
    head="head spine006 skull",
    head_top="headtop headtopend headtip tophead headend headnub spine006end",
    nose="nose",
)
SIDED_JOINTS = _table(
    shoulder="upperarm uparm upperarm01 armupper arm shldr shldrbend humerus shoulder",
    elbow="elbow forearm lowerarm lowarm lowerarm01 armlower forearmbend radius",
    wrist="wrist hand",
    hand="handmiddle1 middleproximal middle01 fmiddle01 middle1 mid1 finger31 middlefingermcp finger2 "
    "finger3proximal handindex1 indexproximal index01 index1 index fingers hand",
    hand_tip="handtip handend wristend handnub",
    thumb="handthumb2 thumbintermediate thumb02 thumb2 finger12 finger01 thumbend thumb thumbtip "
    "handthumb1end handthumb1 thumbproximal thumb01 thumb1 finger0",
    hip="upleg upperleg upperleg01 legupper thigh thighbend femur hip leg",
    knee="knee lowerleg lowleg lowerleg01 leglower shin calf shank tibia leg",
    ankle="ankle foot",
    heel="heel heel02",
    toe="toebase toe toes ball ballfoot toe0 forefoot toe31 toe21 bigtoe footindex foot footend ankleend",
    small_toe="smalltoe",
    ear="ear",
    eye="eye",
)

MEDIAPIPE_POINTS = 33
MEDIAPIPE_LEFT = {"ear": 7, "shoulder": 11, "elbow": 13, "wrist": 15, "index": 19, "thumb": 21}
MEDIAPIPE_LEFT |= {"hip": 23, "knee": 25, "ankle": 27, "heel": 29, "footindex": 31}
"""The right one follows each."""

CENTRAL_MARKERS = _table(
    sacrum="sacr sacrum sacral vsacral vsacrum s1 s2 midpsis",
    c7="c7 cv7",
    jugular="clav jn snj sjn ij jug jugular manubrium clavicle",
    sternum="strn sternum xiph xyph sxs px xiphoid ster",
    back="t10 tv10 t8 tv8 tv7 t12 mai",
    head_top="tophead headtop vertex",
    head_front="fronthead headfront forehead fhead sgl glabella",
    head_back="rearhead backhead headback headrear bhead",
    head="head",
    nose="nose",
    neck="neck",
)
SIDED_MARKERS = _table(
    asis="asis asi ias fwt waistfront frontwaist",
    psis="psis psi ips bwt waistback backwaist",
    trochanter="ftc gt gtr gtro tro troc troch trochanter greatertrochanter hip",
    hip="hjc hipjc hipjointcenter hipjointcentre fep",
    knee="kjc kneejc kneejointcenter kneejointcentre feo",
    outer_knee="kne lek fle lfc lfe lepi kneelat kneelateral latknee lateralknee lknee kneeout knl knee le",
    inner_knee="mek fme mfc mfe mepi knm kneemed kneemedial medknee medialknee mknee kneein mkne knem "
    "kneem me",
    ankle="ajc anklejc anklejointcenter anklejointcentre tio",
    outer_ankle="ank lm fal lmal latmal anklelat anklelateral latankle lateralankle lankle ankleout ankle",
    inner_ankle="mm tam mmal medmal med mma anklemed anklemedial medankle medialankle mankle anklein mank "
    "ankm",
    heel="hee heel cal calc fcc ca heelback calcaneus",
    toe="toe mt2 fm2 sm smh 2meta meta2 mth2",
    inner_toe="mt1 fm1 fmh 1meta meta1 mth1 toemed toein",
    outer_toe="mt5 fm5 vmh vm 5meta meta5 mth5 toelat toeout smalltoe",
    toe_tip="toetip bigtoe hallux hlx",
    shoulder="sjc shoulderjc shoulderjointcenter shoulderjointcentre gh ghjc hup",
    acromion="sho acromion acromium acr ac saj sae saa sat shouldertop shoulder a",
    elbow="ejc elbowjc elbowjointcenter elbowjointcentre huo",
    outer_elbow="elb hle lel el lee lelbow elbowlat elbowlateral latelbow elbowout elbow",
    inner_elbow="hme mel em mee melbow elbowmed elbowmedial medelbow elbowin melb elbm",
    wrist="wjc wristjc wristjointcenter wristjointcentre rao",
    thumb_wrist="wra rsp rs lwrist wristlat wristlateral latwrist wristin radius faradius iwr",
    little_wrist="wrb usp uhe us mwrist wristmed wristmedial medwrist wristout ulna faulna owr",
    wrist_top="wrist wri wr",
    hand="fin hm3 mc3 hand finger handout",
    index_knuckle="hm2 mc2 mh2",
    little_knuckle="hm5 mc5 mh5",
    thumb="thumb thm",
    head_front="fhd hdf headfront fronthead",
    head_back="bhd hdb headback backhead",
    ear="ear temple head headside",
    thigh_a="th1 thigh1 thighupper thi1",
    thigh_b="th2 thigh2 thighfront thi2",
    thigh_c="th3 thigh3 thighrear thi3",
    shank_a="tb1 sh1 sk1 shank1 shankupper tib1",
    shank_b="tb2 sh2 sk2 shank2 shankfront tib2",
    shank_c="tb3 sh3 sk3 shank3 shankrear tib3",
)

# Only markers have these names. With them, 'R.Knee' is on the skin and 'R.Thigh' is no joint.
_TELLING = _table(
    trunk="vsacral sacr hjc sho acromion acromium",
    limbs="kne ank hee elb wra fle fal hle lek lfc mknee kneemedial",
)
ONLY_MARKERS = {*SIDED_MARKERS["asis"], *SIDED_MARKERS["psis"], *_TELLING["trunk"], *_TELLING["limbs"]}
